// Reads dates in the `format` of a range query.
import { epochDay } from "../../runtime/time/instant.ts";
import { calendarOf, msPerDay } from "../../runtime/time/zone.ts";
import { dayNames, monthNames } from "../basics/calendar-names.ts";
import {
  type DateFormat,
  dateFromParts,
  type DateParts,
  epochMillisFormat,
  epochSecondFormat,
  isoFormat,
} from "../dates/written-date.ts";
import { alternativesOf, type DatePattern, datePatternOf, lettersIn, type PatternPart } from "./date-patterns.ts";

type Found = DateParts & Partial<Record<"dayOfYear" | "weekday" | "clockHour" | "halfOfDay", string>>;

interface LetterReader {
  part: keyof Found;
  syntax: string;
  convert?: (text: string) => string;
}

const numberParts: Record<string, keyof Found> = {
  M: "month",
  d: "day",
  H: "hour",
  h: "clockHour",
  m: "minute",
  s: "second",
};

const anyOffset = "Z|[+-]\\d\\d(?::?\\d\\d)?";
const zoneSyntax: Record<string, string> = {
  X: "Z|[+-]\\d\\d(?:\\d\\d)?",
  XX: "Z|[+-]\\d{4}",
  XXX: "Z|[+-]\\d\\d:\\d\\d",
  x: "[+-]\\d\\d(?:\\d\\d)?",
  xx: "[+-]\\d{4}",
  xxx: "[+-]\\d\\d:\\d\\d",
  Z: "[+-]\\d{4}",
  ZZ: "[+-]\\d{4}",
  ZZZ: "[+-]\\d{4}",
  ZZZZZ: "Z|[+-]\\d\\d:\\d\\d",
  VV: "[+-]\\d\\d:\\d\\d|[A-Z][\\w/+-]*",
};

function nameReader(part: keyof Found, fullNames: string[], letters: string): LetterReader {
  const names = letters.length === 4 ? fullNames : fullNames.map((name) => name.slice(0, 3));
  return { part, syntax: names.join("|"), convert: (name) => `${names.indexOf(name) + 1}` };
}

function readerOf(letters: string, kind: DatePattern["kind"]): LetterReader | undefined {
  const [letter] = letters;
  const { length } = letters;
  if (/^(?:yy|uu)$/.test(letters)) return { part: "year", syntax: "\\d\\d", convert: (year) => `20${year}` };
  if (/^(?:y|u|yyyy|uuuu)$/.test(letters)) return { part: "year", syntax: length === 1 ? "\\d{1,4}" : "\\d{4}" };
  if (letter in numberParts && length <= 2)
    return { part: numberParts[letter], syntax: length === 1 || kind === "lenient" ? "\\d\\d?" : "\\d\\d" };
  if (letter === "M" && length <= 4) return nameReader("month", monthNames, letters);
  if (letter === "E" && length <= 4) return nameReader("weekday", dayNames, letters);
  if (letter === "D" && length <= 3) return { part: "dayOfYear", syntax: `\\d{${length},3}` };
  if (letter === "S" && length <= 9)
    return { part: "fraction", syntax: kind === "custom" ? `\\d{${length}}` : "\\d{1,9}" };
  if (letters === "a") return { part: "halfOfDay", syntax: "AM|PM" };
  if (letters in zoneSyntax) return { part: "zone", syntax: kind === "custom" ? zoneSyntax[letters] : anyOffset };
  return undefined;
}

interface Progress {
  rest: string;
  found: Found;
}

/** As in Java, each part takes all that it can and gives nothing back. */
function readParts(parts: PatternPart[], kind: DatePattern["kind"], start: Progress): Progress | undefined {
  let progress = start;
  for (const part of parts) {
    const { rest, found } = progress;
    if ("optional" in part) progress = readParts(part.optional, kind, progress) ?? progress;
    else if ("text" in part) {
      if (!rest.startsWith(part.text)) return undefined;
      progress = { rest: rest.slice(part.text.length), found };
    } else {
      const reader = readerOf(part.letters, kind)!;
      const text = new RegExp(`^(?:${reader.syntax})`).exec(rest)?.[0];
      if (text === undefined) return undefined;
      progress = { rest: rest.slice(text.length), found: { ...found, [reader.part]: reader.convert?.(text) ?? text } };
    }
  }
  return progress;
}

/** Undefined if the parts are out of range, or contradict each other. */
function resolved({ dayOfYear, weekday, clockHour, halfOfDay, ...written }: Found): DateParts | undefined {
  const parts: DateParts = written;
  const year = Number(parts.year ?? 1970);
  if (clockHour !== undefined) {
    if (Number(clockHour) < 1 || Number(clockHour) > 12) return undefined;
    parts.hour = `${(Number(clockHour) % 12) + (halfOfDay === "PM" ? 12 : 0)}`;
  }
  if (dayOfYear !== undefined) {
    const calendar = calendarOf(epochDay(year, 1, Number(dayOfYear)) * msPerDay);
    if (calendar.getUTCFullYear() !== year) return undefined;
    parts.month = `${calendar.getUTCMonth() + 1}`;
    parts.day = `${calendar.getUTCDate()}`;
  }
  if (weekday === undefined || parts.day === undefined) return parts;
  const calendar = calendarOf(epochDay(year, Number(parts.month ?? 1), Number(parts.day)) * msPerDay);
  return calendar.getUTCDay() + 1 === Number(weekday) ? parts : undefined;
}

function patternFormat({ parts, kind }: DatePattern): DateFormat | undefined {
  const runs = lettersIn(parts);
  if (runs.some((letters) => !readerOf(letters, kind))) return undefined;
  if (runs.some((letters) => letters.startsWith("h")) && !runs.includes("a")) return undefined;
  return (text, reading) => {
    const end = readParts(parts, kind, { rest: text, found: {} });
    const dateParts = end?.rest === "" ? resolved(end.found) : undefined;
    return dateParts && dateFromParts(dateParts, reading);
  };
}

function formatOf(name: string): DateFormat | undefined {
  if (name === "epoch_millis") return epochMillisFormat;
  if (name === "epoch_second") return epochSecondFormat;
  if (/^(?:iso8601|strict_date_optional_time|(?:strict_)?date_optional_time_nanos)$/.test(name)) return isoFormat;
  if (name === "date_optional_time")
    return (text, reading) => isoFormat(text.replace(/(?<=[-T:])\d(?!\d)/g, "0$&"), reading);
  const pattern = datePatternOf(name);
  return pattern && patternFormat(pattern);
}

/** Undefined if any of the formats that `||` joins is not supported. */
export function dateFormatsOf(format: unknown): DateFormat[] | undefined {
  const formats = alternativesOf(format)?.map(formatOf);
  return formats?.every((each) => each !== undefined) ? formats : undefined;
}
