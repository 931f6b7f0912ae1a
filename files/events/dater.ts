import type { JsonRecord } from "../../compiler/basics/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { timestampPathOf } from "../../runtime/search/order.ts";
import { items } from "../../runtime/values/fields.ts";
import { onlyReading, type Reading, readingsOf } from "./local-dates.ts";
import { type DateOrder, dateOrders } from "./options.ts";
import { asIso, isUsualIso, withTime } from "./times.ts";

const maxHeldEvents = 100_000;

export interface Dater {
  add(event: JsonRecord, time: unknown, id: string | undefined, line: number): void;
  /** Passes on the events that wait for a date that shows the order of day and month. */
  release(): void;
  hasLocalDates(): boolean;
}

interface Dated {
  event: JsonRecord;
  time: unknown;
  id: string | undefined;
  line: number;
  readings: Reading[] | undefined;
}

/**
 * Gives the events of one file times that a module can read. `03/04/2026` waits until another date, such as
 * `03/20/2026`, shows what it means. If none does, that is a problem, and its event goes on without a time.
 */
export function createDater(
  description: Description,
  named: DateOrder | undefined,
  onProblem: (message: string, line: number) => void,
  onEvent: (event: JsonRecord, id: string | undefined) => void,
): Dater {
  const timestamp = timestampPathOf(description);
  const isFiletime = !!description.filetime;
  let orders: readonly DateOrder[] = named ? [named] : dateOrders;
  let held: Dated[] = [];
  let isWaiting = false;
  let hasRefused = false;
  let hasLocalDates = false;

  /** A date that starts with its whole year or names its month means the same in any file. */
  const isPlain = (time: unknown): boolean => /^\s*(?:\d{4}|\d+\W+[a-z]{3}\W+\d{4})/i.test(time as string);
  const fitting = ({ time, readings = [] }: Dated): Reading[] =>
    isPlain(time) ? readings : readings.filter(({ order }) => orders.includes(order));
  const isInDoubt = (dated: Dated): boolean => fitting(dated).length > 1 && !onlyReading(fitting(dated));

  function reasonToRefuse(dated: Dated): string {
    const choices = fitting(dated).map(({ order, iso }) => `${iso.slice(0, 10)} with --date-order ${order}`);
    if (choices.length > 0) return `is ambiguous: the day and month could be either. It is ${choices.join(", or ")}`;
    if (named) return `does not fit --date-order ${named}`;
    return "has its day and month in another order than the times before it. Read each part with its own --date-order";
  }

  function refuse(dated: Dated): void {
    const reason = reasonToRefuse(dated);
    if (!hasRefused) onProblem(`The time "${dated.time}" ${reason}. Such events are read with no time`, dated.line);
    hasRefused = true;
  }

  function deliver(dated: Dated): void {
    const iso = dated.readings ? onlyReading(fitting(dated)) : asIso(dated.time, isFiletime);
    if (dated.readings && iso === undefined) refuse(dated);
    onEvent(withTime(dated.event, timestamp, iso), dated.id);
  }

  function release(): void {
    const waiting = held;
    held = [];
    isWaiting = false;
    for (const dated of waiting) deliver(dated);
  }

  function add(event: JsonRecord, found: unknown, id: string | undefined, line: number): void {
    if (held.length === 0 && isUsualIso(found)) return onEvent(event, id);
    const time = items(found);
    const readings = readingsOf(time, named);
    if (!readings && held.length === 0) return onEvent(withTime(event, timestamp, asIso(time, isFiletime)), id);
    hasLocalDates = true;
    const dated = { event, time, id, line, readings };
    const possible = readings && !isPlain(time) ? fitting(dated) : [];
    const ordersBefore = orders.length;
    if (possible.length > 0) orders = possible.map(({ order }) => order);
    held.push(dated);
    if (orders.length < ordersBefore) isWaiting = held.some(isInDoubt);
    else isWaiting ||= isInDoubt(dated);
    if (!isWaiting || hasRefused || held.length >= maxHeldEvents) release();
  }

  return { add, release, hasLocalDates: () => hasLocalDates };
}
