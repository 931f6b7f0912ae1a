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

const isoTime =
  /^\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)? ?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

function twoDigits(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528 : 0;
}

/** Days since 1970 in the Gregorian calendar. Month 13 is January of the next year. */
export function epochDay(year: number, month: number, day: number): number {
  // Counting from March puts the leap day last.
  const years = month > 2 ? year : year - 1;
  const leapDays = (years >> 2) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 719469;
}

function readIsoTime(text: string, instant: Instant): boolean {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const days = epochDay(year, month, day);
  if (month < 1 || month > 12 || day < 1 || (day > 28 && days >= epochDay(year, month + 1, 1))) return false;
  let minutes = twoDigits(text, 11) * 60 + twoDigits(text, 14);
  let nanoseconds = 0;
  let at = 16;
  for (let scale = 1e8; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 43 || code === 45) {
      // A plus is 43 and a minus 45.
      minutes += (code - 44) * (twoDigits(text, at + 1) * 60 + twoDigits(text, at + (text[at + 3] === ":" ? 4 : 3)));
      break;
    }
    if (at > 19 && code >= 48 && code <= 57) {
      nanoseconds += (code - 48) * scale;
      scale = (scale / 10) | 0;
    }
  }
  const seconds = (days * 1440 + minutes) * 60 + (text[16] === ":" ? twoDigits(text, 17) : 0);
  instant.ms = seconds * 1000 + Math.floor(nanoseconds / 1e6);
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
