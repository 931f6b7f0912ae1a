// Times as Export-Csv and spreadsheets write them, in the manner of their country.
import { monthNames } from "../../compiler/basics/index.ts";
import { type DateOrder, dateOrders } from "./options.ts";

export const months = monthNames.map((name) => name.slice(0, 3));

/** One way to take a date. */
export interface Reading {
  order: DateOrder;
  iso: string;
}

const halfDay = String.raw`[ap]\.?\s?m\.?|[上下]午|午[前後]|오[전후]`;
const afternoon = /^(?:p|下午|午後|오후)/i;
const localTime = new RegExp(
  String.raw`^(?<first>\d{1,2}|\d{4})(?<mark>[-/. ]) ?(?<middle>\d\d?|[a-z]{3})\k<mark> ?(?<last>\d{1,2}|\d{4})\.?` +
    String.raw`(?:,?\s+(?:(?<halfBefore>${halfDay})\s?)?` +
    String.raw`(?<hour>\d\d?)[:.](?<minute>[0-5]\d)(?:[:.](?<second>[0-5]\d)(?:[.,](?<fraction>\d+))?)?` +
    String.raw`(?:\s?(?<halfAfter>${halfDay}))?(?:\s?(?<zone>Z|UTC|GMT|[+-]\d\d:?\d\d))?)?$`,
  "i",
);

export const twoDigits = (value: number | string): string => `${value}`.padStart(2, "0");

function clockOf(parts: Record<string, string | undefined>): string | undefined {
  const { hour = "0", minute = "00", second = "00", fraction, halfBefore, halfAfter, zone = "Z" } = parts;
  const half = halfBefore ?? halfAfter;
  if (Number(hour) > (half ? 12 : 23)) return undefined;
  const hours = half ? (Number(hour) % 12) + (afternoon.test(half) ? 12 : 0) : Number(hour);
  return `${twoDigits(hours)}:${minute}:${second}${fraction ? `.${fraction}` : ""}${/^[+-]/.test(zone) ? zone : "Z"}`;
}

function dayOf(yearText: string, monthText: string, dayText: string): string | undefined {
  if (yearText.length === 1 || monthText.length === 4 || !/^\d\d?$/.test(dayText)) return undefined;
  // As in POSIX, a year of two digits is from 1969 to 2068.
  const year = yearText.length === 4 ? yearText : `${Number(yearText) < 69 ? 20 : 19}${yearText}`;
  const month = Number(monthText) || months.findIndex((name) => name.toLowerCase() === monthText.toLowerCase()) + 1;
  const day = Number(dayText);
  const exists = new Date(Date.UTC(Number(year), month - 1, day)).getUTCMonth() === month - 1;
  return exists ? `${year}-${twoDigits(month)}-${twoDigits(day)}` : undefined;
}

function isIso(text: string): boolean {
  // As in 2026-03-04T10:00, with its marks at 4, 7, 10 and 13.
  if (text[4] !== "-" || text[7] !== "-") return false;
  return text[10] === "T" || text.length === 10 || (text[13] === ":" && !/[ap]\.?\s?m/i.test(text));
}

/** The times that a local date can be. Undefined for any other value. `named` is the order that the user gave. */
export function readingsOf(value: unknown, named?: DateOrder): Reading[] | undefined {
  const parts = typeof value === "string" && !isIso(value) ? localTime.exec(value.trim())?.groups : undefined;
  const clock = parts && clockOf(parts);
  if (!parts || !clock) return undefined;
  const { first, mark, middle, last } = parts;
  const days = { dmy: dayOf(last, middle, first), mdy: dayOf(last, first, middle), ymd: dayOf(first, middle, last) };
  // Those who write dots, or the name of the month in the middle, put the day first.
  const isDayFirst = (mark === "." || /^\D/.test(middle)) && days.dmy && (named ?? "dmy") === "dmy";
  const readings = (isDayFirst ? (["dmy"] as const) : dateOrders)
    .filter((order) => days[order])
    .map((order) => ({ order, iso: `${days[order]}T${clock}` }));
  return readings.length > 0 ? readings : undefined;
}

/** The time, if all readings agree on it. */
export function onlyReading(readings: Reading[]): string | undefined {
  return readings.every(({ iso }) => iso === readings[0].iso) ? readings[0]?.iso : undefined;
}
