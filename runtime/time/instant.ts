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
  /^\d{4}(?:-\d\d(?:-\d\d(?:T|[T ](?:[01]\d|2[0-3])(?::[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?)? ?(?:Z|UTC|GMT|[+-](?:(?:0\d|1[0-7])(?::?[0-5]\d)?|18(?::?00)?))?)?)?)?$/i;

const codeOfZero = 48;
const isDigitAt = (text: string, at: number): boolean =>
  at < text.length && (text.charCodeAt(at) - codeOfZero) >>> 0 < 10;

/** `absent` stands for a part that the text leaves out. */
function twoDigits(text: string, at: number, absent = 0): number {
  return at < text.length ? (text.charCodeAt(at) - codeOfZero) * 10 + text.charCodeAt(at + 1) - codeOfZero : absent;
}

/** Days since 1970 in the Gregorian calendar. Month 13 is January of the next year. */
export function epochDay(year: number, month: number, day: number): number {
  const dayOfEpoch = 719469;
  // Counting from March puts the leap day last.
  const years = month > 2 ? year : year - 1;
  const leapDays = (years >> 2) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - dayOfEpoch;
}

/** Takes a text that `isoTime` has matched, in which each part up to the seconds has a fixed place. */
function readIsoTime(text: string, instant: Instant): boolean {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5, 1);
  const day = twoDigits(text, 8, 1);
  const days = epochDay(year, month, day);
  if (month < 1 || month > 12 || day < 1 || (day > 28 && days >= epochDay(year, month + 1, 1))) return false;
  let seconds = twoDigits(text, 11) * 3600;
  let at = 13;
  // The minutes, then the seconds.
  for (let unit = 60; text[at] === ":"; unit /= 60) {
    seconds += twoDigits(text, at + 1) * unit;
    at += 3;
  }
  // The digits of a fraction, which follow its mark. Digits after a sign belong to the zone.
  let nanoseconds = 0;
  for (let unit = 1e8; text[at] !== "+" && text[at] !== "-" && isDigitAt(text, at + 1); unit = Math.floor(unit / 10)) {
    nanoseconds += (text.charCodeAt(++at) - codeOfZero) * unit;
  }
  // With no sign, `at` passes the end, where the offset reads as 0.
  while (at < text.length && text[at] !== "+" && text[at] !== "-") at++;
  const offset = twoDigits(text, at + 1) * 3600 + twoDigits(text, at + (text[at + 3] === ":" ? 4 : 3)) * 60;
  seconds += text[at] === "-" ? offset : -offset;
  instant.ms = (days * 86_400 + seconds) * 1000 + Math.floor(nanoseconds / 1e6);
  instant.ns = nanoseconds % 1e6;
  return true;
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
  return Number.isFinite(ms);
}
