// The dates that queries and requests hold. Those of events are read by the runtime.
import { dateOf, msOfDate } from "../../runtime/time/date.ts";
import { epochDay } from "../../runtime/time/instant.ts";
import { fromLocal, msPerDay, offsetAt, type Zone } from "../../runtime/time/zone.ts";
import { isTimeZone, zoneNamed } from "./zone.ts";

export interface DateReading {
  /** Whether the parts of the time that a text leaves out are the last ones, as for `lte` and `gt`. */
  roundsUp: boolean;
  /** For a text that names none. */
  zone: Zone;
}

/** Gives epoch nanoseconds, or undefined for a text that does not fit the format. */
export type DateFormat = (text: string, reading: DateReading) => bigint | undefined;

export type DateParts = Partial<
  Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "fraction" | "zone", string>
>;

/** As in Elasticsearch, a missing month or day is the first even when rounding up: `2026-04` ends with April 1. */
export function dateFromParts(parts: DateParts, reading: DateReading): bigint | undefined {
  const { roundsUp } = reading;
  const year = Number(parts.year ?? 1970);
  const month = Number(parts.month ?? 1);
  const day = Number(parts.day ?? 1);
  const hour = Number(parts.hour ?? (roundsUp ? 23 : 0));
  const minute = Number(parts.minute ?? (roundsUp ? 59 : 0));
  const second = Number(parts.second ?? (roundsUp ? 59 : 0));
  const nanos = Number((parts.fraction ?? (roundsUp ? "999999999" : "")).padEnd(9, "0").slice(0, 9));
  const days = epochDay(year, month, day);
  if (month < 1 || month > 12 || day < 1 || days >= epochDay(year, month + 1, 1)) return undefined;
  // Second 60 is a leap second.
  if (hour > 23 || minute > 59 || second > 60) return undefined;
  if (parts.zone !== undefined && !isTimeZone(parts.zone)) return undefined;
  const zone = parts.zone === undefined ? reading.zone : zoneNamed(parts.zone);
  const local = days * msPerDay + ((hour * 60 + minute) * 60 + second) * 1000 + Math.floor(nanos / 1e6);
  return dateOf(fromLocal(zone, local, offsetAt(zone, local - msPerDay)), nanos % 1e6) ?? undefined;
}

const isoDay = /(?<year>\d{4})(?:-(?<month>\d\d)(?:-(?<day>\d\d))?)?/.source;
const isoClock = /(?<hour>\d\d)(?::(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?/.source;
const isoZone = /(?<zone>[+-]\d\d(?::?\d\d)?|[A-Z][\w/+-]{0,40})/.source;
const isoDate = new RegExp(`^${isoDay}(?:T|[Tt ]${isoClock} ?${isoZone}?)?$`);

/** `strict_date_optional_time`, and also a space for the `T`, lower case, and `20260304T100000Z`. */
export const isoFormat: DateFormat = (text, reading) => {
  const extended = text.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/, "$1-$2-$3T$4:$5:$6");
  const parts = isoDate.exec(extended.replace(/(?<=[\d ])z$/, "Z"))?.groups;
  return parts && dateFromParts(parts, reading);
};

/** The digits are read exactly, since a double cannot hold an epoch to the nanosecond. */
function epochFormat(fractionDigits: number): DateFormat {
  return (text, { roundsUp }) => {
    const [, sign, whole, fraction] = /^(-?)(\d{1,19})(?:\.(\d+))?$/.exec(text) ?? [];
    if (whole === undefined) return undefined;
    const date = BigInt(sign + whole + (fraction ?? "").padEnd(fractionDigits, "0").slice(0, fractionDigits));
    if (dateOf(msOfDate(date), 0) === null) return undefined;
    return roundsUp && fraction === undefined ? date + BigInt("9".repeat(fractionDigits)) : date;
  };
}

export const epochMillisFormat = epochFormat(6);
export const epochSecondFormat = epochFormat(9);
