/** Epoch milliseconds, and the nanoseconds past that millisecond: one double cannot hold both. @stable */
export interface Instant {
  ms: number;
  ns: number;
}

/** Milliseconds from one instant to another. */
export function elapsed(from: Instant, to: Instant): number {
  return to.ms - from.ms + (to.ns - from.ns) * 1e-6;
}

/** Writes into `instant`, so that an event which no rule wants costs no allocation. False if the value is no time. */
export type InstantReader = (value: unknown, instant: Instant) => boolean;

/** Elasticsearch's `strict_date_optional_time`, and a space in the place of the T or before the zone. */
const isoTime =
  /^\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?!00)\d\d(?:T|[T ](?:[01]\d|2[0-3])(?::[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?)? ?(?:Z|UTC|GMT|[+-](?:(?:0\d|1[0-7])(?::?[0-5]\d)?|18(?::?00)?))?)?)?)?$/i;

const codeOfZero = 48;
/** It stands between the plus and the minus. */
const codeOfComma = 44;

/** 0 if the text ends before them. */
function twoDigitsAt(text: string, at: number): number {
  return at + 1 < text.length ? text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - codeOfZero * 11 : 0;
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
  const year = twoDigitsAt(text, 0) * 100 + twoDigitsAt(text, 2);
  const month = twoDigitsAt(text, 5) || 1;
  const day = twoDigitsAt(text, 8) || 1;
  const days = epochDay(year, month, day);
  let seconds = days * 86_400;
  let at = 10;
  for (let unit = 3600; at < text.length && (at === 10 || text[at] === ":"); unit /= 60, at += 3) {
    seconds += twoDigitsAt(text, at + 1) * unit;
  }
  let nanoseconds = 0;
  for (let worth = 1e8; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if ((code - codeOfZero) >>> 0 < 10) {
      nanoseconds += (code - codeOfZero) * worth;
      worth = (worth / 10) | 0;
    } else if (Math.abs(code - codeOfComma) === 1) {
      const offset = twoDigitsAt(text, at + 1) * 60 + twoDigitsAt(text, Math.max(at + 3, text.length - 2));
      seconds += (code - codeOfComma) * offset * 60;
      break;
    }
  }
  instant.ms = seconds * 1000 + ((nanoseconds / 1e6) | 0);
  instant.ns = nanoseconds % 1e6;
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

/** Reads values into one instant, and a repeated text only once: events come in bursts within a tick of their clock. */
export function readerInto(instant: Instant, read: InstantReader): (value: unknown) => boolean {
  let lastText: string | undefined;
  return (value) => {
    if (value === lastText) return true;
    lastText = undefined;
    if (!read(value, instant)) return false;
    if (typeof value === "string") lastText = value;
    return true;
  };
}
