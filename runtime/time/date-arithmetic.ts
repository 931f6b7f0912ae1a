// A unit is a number of nanoseconds, of days or of months. The last two follow the calendar of the time zone.
import { multiply } from "../values/arithmetic.ts";
import { isNumeric, type Numeric } from "../values/scalars.ts";
import { dateOf, msOfDate, nanosOfDate } from "./date.ts";
import { epochDay } from "./instant.ts";
import { calendarOf, fromLocal, msPerDay, offsetAt, type Zone } from "./zone.ts";

function wholeCount(count: unknown): Numeric | null {
  if (typeof count === "bigint") return count;
  return Number.isFinite(count) ? Math.trunc(count as number) : null;
}

/** A count of some unit, without its fraction, in a unit `factor` times smaller. */
export function scaledCount(count: unknown, factor: number): Numeric | null {
  return multiply(wholeCount(count), factor);
}

export function addNanoseconds(date: unknown, nanoseconds: unknown): bigint | null {
  const count = wholeCount(nanoseconds);
  if (typeof date !== "bigint" || count === null) return null;
  const sum = date + BigInt(count);
  return dateOf(msOfDate(sum), nanosOfDate(sum));
}

function localMsOf(date: bigint, zone: Zone): number {
  return msOfDate(date) + offsetAt(zone, msOfDate(date));
}

function atLocalTime(date: bigint, zone: Zone, local: number, nanos: number): bigint | null {
  return dateOf(fromLocal(zone, local, offsetAt(zone, msOfDate(date))), nanos);
}

const monthsSinceYearZero = (local: number): number =>
  calendarOf(local).getUTCFullYear() * 12 + calendarOf(local).getUTCMonth();

function firstDayOfMonth(months: number): number {
  const year = Math.floor(months / 12);
  return Math.abs(year) < 1e6 ? epochDay(year, months - year * 12 + 1, 1) : NaN;
}

export function addDays(date: unknown, days: unknown, zone: Zone): bigint | null {
  if (typeof date !== "bigint" || !isNumeric(days)) return null;
  return atLocalTime(date, zone, localMsOf(date, zone) + Number(days) * msPerDay, nanosOfDate(date));
}

/** A day that the month lacks becomes its last. */
export function addMonths(date: unknown, months: unknown, zone: Zone): bigint | null {
  if (typeof date !== "bigint" || !isNumeric(months)) return null;
  const local = localMsOf(date, zone);
  const target = monthsSinceYearZero(local) + Math.trunc(Number(months));
  const day = Math.min(firstDayOfMonth(target) + calendarOf(local).getUTCDate(), firstDayOfMonth(target + 1)) - 1;
  return addDays(date, day - Math.floor(local / msPerDay), zone);
}

export function truncateNanoseconds(date: unknown, size: number, zone: Zone): bigint | null {
  if (typeof date !== "bigint") return null;
  const unit = BigInt(size);
  const local = date + BigInt(offsetAt(zone, msOfDate(date))) * BigInt(1e6);
  return date - (((local % unit) + unit) % unit);
}

/** Day 0 was a Thursday. */
const dayOfMonday = 4;
const dayOfSunday = 3;

/** To the start of the day, or with a size of 7, of Monday. */
export function truncateDays(date: unknown, size: number, zone: Zone): bigint | null {
  if (typeof date !== "bigint") return null;
  const day = Math.floor((Math.floor(localMsOf(date, zone) / msPerDay) - dayOfMonday) / size) * size + dayOfMonday;
  return atLocalTime(date, zone, day * msPerDay, 0);
}

export function truncateMonths(date: unknown, size: number, zone: Zone): bigint | null {
  if (typeof date !== "bigint") return null;
  const firstMonth = Math.floor(monthsSinceYearZero(localMsOf(date, zone)) / size) * size;
  return atLocalTime(date, zone, firstDayOfMonth(firstMonth) * msPerDay, 0);
}

export function nanosecondsBetween(start: unknown, end: unknown, size: number, zone: Zone): Numeric | null {
  if (typeof start !== "bigint" || typeof end !== "bigint") return null;
  return multiply((truncateNanoseconds(end, size, zone)! - truncateNanoseconds(start, size, zone)!) / BigInt(size), 1);
}

/** The midnights between two dates, or with a size of 7, the starts of Sunday. */
export function daysBetween(start: unknown, end: unknown, size: number, zone: Zone): number | null {
  if (typeof start !== "bigint" || typeof end !== "bigint") return null;
  const periodOf = (date: bigint): number =>
    Math.floor((Math.floor(localMsOf(date, zone) / msPerDay) - dayOfSunday) / size);
  return periodOf(end) - periodOf(start);
}

export function monthsBetween(start: unknown, end: unknown, size: number, zone: Zone): number | null {
  if (typeof start !== "bigint" || typeof end !== "bigint") return null;
  return (
    Math.floor(monthsSinceYearZero(localMsOf(end, zone)) / size) -
    Math.floor(monthsSinceYearZero(localMsOf(start, zone)) / size)
  );
}
