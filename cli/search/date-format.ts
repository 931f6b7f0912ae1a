import { DateTime } from "luxon";
import { alternativesOf, datePatternOf, lettersIn, type PatternPart } from "../../compiler/query-dsl/index.ts";
import { formatDate, msOfDate, nanosOfDate } from "../../runtime/time/date.ts";
import { badArgument } from "./api-error.ts";

/** `hasNanos` is for a `date_nanos` field, whose epochs go past the millisecond. */
export type DateWriter = (date: bigint, hasNanos: boolean) => string;

type LetterWriter = (time: DateTime, date: bigint) => string;

/** The letters of Java's patterns that Luxon reads alike. */
const sharedLetters = /^(?:y|yy|yyyy|M{1,5}|L{1,5}|dd?|HH?|hh?|mm?|ss?|E{3,5}|a|G|qq?)$/;

/** The others, in Luxon's terms. Weeks are those of ISO 8601, and the zone is always UTC. */
const luxonTokens: Record<string, string> = {
  u: "y",
  uu: "yy",
  uuuu: "yyyy",
  YY: "kk",
  YYYY: "kkkk",
  w: "W",
  ww: "WW",
  e: "E",
  E: "EEE",
  EE: "EEE",
  D: "o",
  DDD: "ooo",
  Q: "q",
  QQ: "qq",
  X: "'Z'",
  XX: "'Z'",
  XXX: "'Z'",
  x: "'+00'",
  xx: "'+0000'",
  xxx: "'+00:00'",
  Z: "'+0000'",
  ZZ: "'+0000'",
  ZZZ: "'+0000'",
  ZZZZZ: "'Z'",
  VV: "'Z'",
};

function letterWriterOf(letters: string): LetterWriter | undefined {
  if (/^S{1,9}$/.test(letters))
    return (time, date) => `${time.millisecond * 1e6 + nanosOfDate(date)}`.padStart(9, "0").slice(0, letters.length);
  const token = sharedLetters.test(letters) ? letters : luxonTokens[letters];
  return token === undefined ? undefined : (time) => time.toFormat(token);
}

function written(parts: PatternPart[], time: DateTime, date: bigint): string {
  return parts
    .map((part) => {
      if ("text" in part) return part.text;
      return "optional" in part ? written(part.optional, time, date) : letterWriterOf(part.letters)!(time, date);
    })
    .join("");
}

function epochWriter(fractionDigits: number): DateWriter {
  return (date, hasNanos) => {
    const nanos = hasNanos ? date : date - BigInt(nanosOfDate(date));
    const digits = `${nanos < 0 ? -nanos : nanos}`.padStart(fractionDigits + 1, "0");
    const fraction = digits.slice(-fractionDigits).replace(/0+$/, "");
    return `${nanos < 0 ? "-" : ""}${digits.slice(0, -fractionDigits)}${fraction && "."}${fraction}`;
  };
}

function writerOf(format: string): DateWriter | undefined {
  if (format === "epoch_millis") return epochWriter(6);
  if (format === "epoch_second") return epochWriter(9);
  if (/^(?:strict_)?date_optional_time_nanos$/.test(format))
    return (date) => formatDate(date)!.replace(/(?<=\.\d{3,})0+Z$/, "Z");
  const parts = datePatternOf(format === "iso8601" ? "date_optional_time" : format)?.parts;
  if (!parts || !lettersIn(parts).every(letterWriterOf)) return undefined;
  return (date) => written(parts, DateTime.fromMillis(msOfDate(date), { zone: "utc", locale: "en-US" }), date);
}

/** Of several formats joined by `||`, the first one writes. */
export function dateFormatter(format: string): DateWriter {
  const writers = alternativesOf(format)?.map(writerOf);
  if (!writers?.every((writer) => writer !== undefined))
    throw badArgument(`[fields] does not support the format [${format}]`);
  return writers[0];
}
