import { dateFromText, zoneNamed } from "../../compiler/dates/index.ts";
import { msOfDate } from "../../runtime/time/date.ts";
import { UsageError } from "../failure.ts";

/** In epoch milliseconds, with both ends. */
export interface Period {
  from: number;
  to: number;
}

function boundOf(flag: "--from" | "--to", text: string, timeZone: string | undefined, now: number): number {
  // The end of a period is the end of the day or minute that is named.
  const anchored = text.replace(/^now/, `${now}||`);
  const isWhole = !/^\d{4}(?:-\d\d)?$|^\d{5,9}$/.test(text);
  const date = isWhole ? dateFromText(anchored, { roundsUp: flag === "--to", zone: zoneNamed(timeZone) }) : undefined;
  if (date?.kind === "constant") return msOfDate(date.value as bigint);
  throw new UsageError(
    `${flag} takes a day, a time or date math, such as 2026-01-05, 2026-01-05T10:30 or now-7d, and not ${text}`,
  );
}

export function periodOf({ from, to, timeZone }: { from?: string; to?: string; timeZone?: string }): Period {
  const now = Date.now();
  const period = {
    from: from === undefined ? -Infinity : boundOf("--from", from, timeZone, now),
    to: to === undefined ? Infinity : boundOf("--to", to, timeZone, now),
  };
  if (period.from > period.to) throw new UsageError(`--from ${from} is after --to ${to}`);
  return period;
}
