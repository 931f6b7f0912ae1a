// A time of day is held as that time on 1 January 1970, UTC.
import { formatDate, msOfDate, toDate } from "./date.ts";
import { msPerDay, offsetAt, type Zone } from "./zone.ts";

export function timeOfDate(date: unknown, zone: Zone): bigint | null {
  if (typeof date !== "bigint") return null;
  const day = BigInt(msPerDay * 1e6);
  return (((date + BigInt(offsetAt(zone, msOfDate(date)) * 1e6)) % day) + day) % day;
}

/** Reads "09:30" or "09:30:15.5", or takes the time of a whole date. */
export function toTimeOfDay(value: unknown, zone: Zone): bigint | null {
  const isTime = typeof value === "string" && /^\d\d:[\d:.]+$/.test(value);
  return isTime ? toDate(`1970-01-01T${value}`) : timeOfDate(toDate(value), zone);
}

export function formatTimeOfDay(time: unknown): string | null {
  return formatDate(time)?.slice(11, -1) ?? null;
}
