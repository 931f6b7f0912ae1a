/** Epoch milliseconds, and the nanoseconds past that millisecond: one double cannot hold both. @stable */
export interface Instant {
  ms: number;
  ns: number;
}

/** Milliseconds from one instant to another. */
export function elapsed(from: Instant, to: Instant): number {
  return to.ms - from.ms + (to.ns - from.ns) / 1e6;
}

/** Writes into `instant`, so that an event which no rule wants costs no allocation. False if the value is no time. */
export type InstantReader = (value: unknown, instant: Instant) => boolean;

/** Elasticsearch's `strict_date_optional_time`, and a space in the place of the T or before the zone. */
const isoTime =
  /^\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?!00)\d\d(?:T|[T ](?:[01]\d|2[0-3])(?::[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?)? ?(?:Z|UTC|GMT|[+-](?:(?:0\d|1[0-7])(?::?[0-5]\d)?|18(?::?00)?))?)?)?)?$/i;

const codeOfZero = 48;

/** Reads so many digits. They stop at `end` or at another character, and zeros stand for the rest. */
function digitsAt(text: string, at: number, count: number, end: number): number {
  let number = 0;
  for (; count > 0; count--) {
    const digit = at < end ? text.charCodeAt(at) - codeOfZero : -1;
    number *= 10;
    if (digit >>> 0 > 9) continue;
    number += digit;
    at++;
  }
  return number;
}

const dayOfEpoch = 719469;

/** Days since 1970 in the Gregorian calendar. Month 13 is January of the next year. */
export function epochDay(year: number, month: number, day: number): number {
  // Counting from March puts the leap day last.
  const years = month > 2 ? year : year - 1;
  const centuries = Math.floor(years / 100);
  const leapDays = (years >> 2) - centuries + (centuries >> 2);
  return years * 365 + leapDays + (((153 * ((month + 9) % 12) + 2) / 5) | 0) + day - dayOfEpoch;
}

/** Takes a text that `isoTime` has matched, in which each part up to the seconds has a fixed place. */
function readIsoTime(text: string, instant: Instant): boolean {
  const { length } = text;
  // The sign of an offset stands among the last six characters, and after the date.
  let end = Math.max(length - 6, 10);
  while (end < length && text[end] !== "+" && text[end] !== "-") end++;
  const offset =
    digitsAt(text, end + 1, 2, length) * 60 + (end + 3 < length ? digitsAt(text, length - 2, 2, length) : 0);
  const year = digitsAt(text, 0, 4, length);
  const month = digitsAt(text, 5, 2, length) || 1;
  const day = digitsAt(text, 8, 2, length) || 1;
  const days = epochDay(year, month, day);
  const minutes = (days * 24 + digitsAt(text, 11, 2, length)) * 60 + digitsAt(text, 14, 2, end);
  const seconds = (minutes + (offset && text[end] === "-" ? offset : -offset)) * 60 + digitsAt(text, 17, 2, end);
  instant.ms = seconds * 1000 + digitsAt(text, 20, 3, end);
  instant.ns = digitsAt(text, 23, 6, end);
  return day <= 28 || days < epochDay(year, month + 1, 1);
}

/** Reads ISO 8601 text, epoch milliseconds as a number or as digits, and `Date` objects. */
export function readInstant(value: unknown, instant: Instant): boolean {
  if (typeof value === "string") {
    if (isoTime.test(value)) return readIsoTime(value, instant);
    if (!/^-?\d+(?:\.\d+)?$/.test(value)) return false;
  } else if (typeof value !== "number" && typeof value !== "bigint" && !(value instanceof Date)) {
    return false;
  }
  const ms = Number(value);
  instant.ms = Math.floor(ms);
  instant.ns = Math.round((ms - instant.ms) * 1e6);
  return isFinite(ms);
}
