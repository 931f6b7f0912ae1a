// Modules read ISO 8601 and epoch milliseconds. Files hold more, which is put into ISO 8601 on the way in.
import type { Description } from "../../runtime/detector/description.ts";
import { timestampPathOf } from "../../runtime/search/order.ts";
import { formatDate } from "../../runtime/time/date.ts";
import { filetimeToDate } from "../../runtime/time/filetime.ts";
import { isEvent, items } from "../../runtime/values/fields.ts";
import { type Path, readPath } from "../../runtime/values/path.ts";
import { months, onlyReading, readingsOf, twoDigits } from "./local-dates.ts";

type Event = Record<string | symbol, unknown>;

const kibanaTime = /^([A-Z][a-z]{2})[a-z]* (\d\d?), (\d{4}) @ (\d\d:\d\d:\d\d(?:\.\d+)?)$/;

/** Kibana writes no zone, so this is taken for UTC, like any such time. */
export function kibanaTimeAsIso(text: string): string | undefined {
  const [, month, day, year, time] = kibanaTime.exec(text) ?? [];
  return months.includes(month)
    ? `${year}-${twoDigits(months.indexOf(month) + 1)}-${twoDigits(day)}T${time}Z`
    : undefined;
}

/** How many more digits make nanoseconds of a whole number of seconds, microseconds or nanoseconds. */
function digitsBelow(whole: string): number {
  if (whole.length <= 11) return 9;
  return whole.length <= 17 ? 3 : 0;
}

/** The size of an epoch number tells its unit, for any time from 2001 to 2200. */
function epochAsIso(text: string): string | undefined {
  const [, whole, fraction = ""] = /^([1-9]\d{9,18})(?:\.(\d+))?$/.exec(text) ?? [];
  if (!whole) return undefined;
  const isMilliseconds = whole.length >= 12 && whole.length <= 14;
  if (isMilliseconds) return undefined;
  const isFiletime = whole.length === 18 && whole < "2";
  if (isFiletime) return formatDate(filetimeToDate(whole))!;
  const digitsToNanoseconds = digitsBelow(whole);
  return formatDate(BigInt(whole + fraction.slice(0, digitsToNanoseconds).padEnd(digitsToNanoseconds, "0")))!;
}

const compactTime = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)?((?:[.,]\d+)?(?:Z|[+-][\d:]+)?)$/;

/** Spells out `20260304T100000Z`, and also `2026-03` and `2026-03-04T10Z`, which older modules do not read. */
function spelledOut(text: string): string {
  if (text[8] === "T") {
    const [, year, month, day, hour, minute, second = "00", rest] = compactTime.exec(text) ?? [];
    return year ? `${year}-${month}-${day}T${hour}:${minute}:${second}${rest}` : text;
  }
  if (text[4] !== "-" || text[13] === ":") return text;
  if (text.length === 7) return `${text}-01`;
  return text[10] === "T" && /^\d\d(?:$|[Z+-])/.test(text.slice(11))
    ? `${text.slice(0, 13)}:00${text.slice(13)}`
    : text;
}

/** As in 2026-03-04T10:00Z, with or without seconds: there is nothing to spell out. */
export function isUsualIso(value: unknown): boolean {
  return (
    typeof value === "string" &&
    value.length > 13 &&
    value[4] === "-" &&
    value[10] === "T" &&
    value[13] === ":" &&
    value[value.length - 1] === "Z"
  );
}

/** Leaves out local dates, whose meaning can depend on the rest of their file. */
export function asIso(value: unknown, isFiletime: boolean): string | undefined {
  if (typeof value === "number" || typeof value === "bigint") return isFiletime ? undefined : epochAsIso(`${value}`);
  if (typeof value !== "string" || isUsualIso(value)) return undefined;
  const text = spelledOut(value.trim());
  if (text[4] === "-")
    return text !== value || / (?:UTC|GMT)$/.test(text) ? text.replace(/ (?:UTC|GMT)$/, "Z") : undefined;
  // As Windows PowerShell's ConvertTo-Json writes a date.
  const ms = /^\/Date\((\d{1,15})(?:[+-]\d{4})?\)\/$/.exec(text)?.[1];
  if (ms) return new Date(Number(ms)).toISOString();
  return kibanaTimeAsIso(text) ?? (isFiletime ? undefined : epochAsIso(text));
}

/** A copy in which the field has the value, under whichever spelling it had. */
function withValue(holder: Event, path: Path, value: string): Event {
  for (let end = path.length; end > 0; end--) {
    const key = path.slice(0, end).join(".");
    const member = Object.hasOwn(holder, key) ? holder[key] : null;
    if (end === path.length ? member !== null : isEvent(member)) {
      holder = { ...holder, [key]: end === path.length ? value : withValue(member as Event, path.slice(end), value) };
    }
  }
  return holder;
}

const original = Symbol("the event as it stands in its file");

/** Marks a changed copy of an event, so that the event itself is what gets printed. */
export function standingFor(copy: Event, event: Event): Event {
  return Object.assign(copy, { [original]: asWritten(event) });
}

export function withTime(event: Event, timestamp: Path, iso: string | undefined): Event {
  return iso === undefined ? event : standingFor(withValue(event, timestamp, iso), event);
}

/** For an event that stands alone. */
export function withReadableTime(event: Event, description: Description): Event {
  const timestamp = timestampPathOf(description);
  const time = items(readPath(event, timestamp));
  return withTime(event, timestamp, onlyReading(readingsOf(time) ?? []) ?? asIso(time, !!description.filetime));
}

/** A changed copy without its mark, for a caller to keep. */
export function unmarked(event: Event): Event {
  if (!(original in event)) return event;
  const copy = { ...event };
  delete copy[original];
  return copy;
}

export function asWritten(event: unknown): unknown {
  return (event as Event | null)?.[original] ?? event;
}
