import { msOfDate, nanosOfDate } from "./date.ts";
import { epochDay } from "./instant.ts";
import { calendarOf, msPerDay, offsetAt, type Zone } from "./zone.ts";

export type DatePart =
  | "year"
  | "quarter"
  | "month"
  | "dayofyear"
  | "day"
  | "week"
  | "weekday"
  | "isoweek"
  | "isoweekday"
  | "hour"
  | "minute"
  | "minuteofday"
  | "second"
  | "millisecond"
  | "microsecond"
  | "nanosecond"
  | "tzoffset";

function dayOfYear(local: number): number {
  return Math.floor(local / msPerDay) - epochDay(calendarOf(local).getUTCFullYear(), 1, 1) + 1;
}

export function datePart(date: unknown, part: DatePart, zone: Zone): number | null {
  if (typeof date !== "bigint") return null;
  const offset = offsetAt(zone, msOfDate(date));
  const local = msOfDate(date) + offset;
  const calendar = calendarOf(local);
  const weekday = calendar.getUTCDay();
  const isoWeekday = weekday || 7;
  if (Number.isNaN(weekday)) return null;
  switch (part) {
    case "year":
      return calendar.getUTCFullYear();
    case "quarter":
      return Math.floor(calendar.getUTCMonth() / 3) + 1;
    case "month":
      return calendar.getUTCMonth() + 1;
    case "dayofyear":
      return dayOfYear(local);
    case "day":
      return calendar.getUTCDate();
    case "week":
      // Weeks start on Sunday, and the first is the one with January 1.
      return Math.floor((dayOfYear(local) - weekday + 5) / 7) + 1;
    case "weekday":
      return weekday + 1;
    case "isoweek":
      // A week belongs to the year of its Thursday.
      return Math.ceil(dayOfYear(local + (4 - isoWeekday) * msPerDay) / 7);
    case "isoweekday":
      return isoWeekday;
    case "hour":
      return calendar.getUTCHours();
    case "minute":
      return calendar.getUTCMinutes();
    case "minuteofday":
      return calendar.getUTCHours() * 60 + calendar.getUTCMinutes();
    case "second":
      return calendar.getUTCSeconds();
    case "millisecond":
      return calendar.getUTCMilliseconds();
    case "microsecond":
      return calendar.getUTCMilliseconds() * 1000 + Math.floor(nanosOfDate(date) / 1000);
    case "nanosecond":
      return calendar.getUTCMilliseconds() * 1e6 + nanosOfDate(date);
    case "tzoffset":
      return Math.trunc(offset / 60_000);
  }
}

/** The name of a day or a month, by its number from 1. */
export function nameAt(names: readonly string[], number: unknown): string | null {
  return typeof number === "number" ? names[number - 1]! : null;
}
