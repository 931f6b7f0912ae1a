// The grammar of Elasticsearch's date formats, for reading the dates of `range` and writing those of `fields`.
/** A run of one pattern letter, literal text, or a section in brackets. */
export type PatternPart = { letters: string } | { text: string } | { optional: PatternPart[] };

export interface DatePattern {
  parts: PatternPart[];
  /** A named format reads any fraction or offset, and without `strict_` also numbers of one digit. */
  kind: "custom" | "strict" | "lenient";
}

const maxFormatLength = 200;

/** As Java's patterns. Each may also have `strict_` before it. */
const namedPatterns = new Map(
  Object.entries({
    date_optional_time: "uuuu-MM-dd'T'HH:mm:ss.SSSXXX",
    date: "uuuu-MM-dd",
    date_hour: "uuuu-MM-dd'T'HH",
    date_hour_minute: "uuuu-MM-dd'T'HH:mm",
    date_hour_minute_second: "uuuu-MM-dd'T'HH:mm:ss",
    date_hour_minute_second_fraction: "uuuu-MM-dd'T'HH:mm:ss.SSS",
    date_hour_minute_second_millis: "uuuu-MM-dd'T'HH:mm:ss.SSS",
    date_time: "uuuu-MM-dd'T'HH:mm:ss[.SSS]XXX",
    date_time_no_millis: "uuuu-MM-dd'T'HH:mm:ssXXX",
    year: "uuuu",
    year_month: "uuuu-MM",
    year_month_day: "uuuu-MM-dd",
    hour: "HH",
    hour_minute: "HH:mm",
    hour_minute_second: "HH:mm:ss",
    hour_minute_second_fraction: "HH:mm:ss.SSS",
    hour_minute_second_millis: "HH:mm:ss.SSS",
    time: "HH:mm:ss.SSSXXX",
    time_no_millis: "HH:mm:ssXXX",
    t_time: "'T'HH:mm:ss.SSSXXX",
    t_time_no_millis: "'T'HH:mm:ssXXX",
    ordinal_date: "uuuu-DDD",
    ordinal_date_time: "uuuu-DDD'T'HH:mm:ss.SSSXXX",
    ordinal_date_time_no_millis: "uuuu-DDD'T'HH:mm:ssXXX",
    week_date: "YYYY-'W'ww-e",
    week_date_time: "YYYY-'W'ww-e'T'HH:mm:ss.SSSXXX",
    week_date_time_no_millis: "YYYY-'W'ww-e'T'HH:mm:ssXXX",
    weekyear: "YYYY",
    weekyear_week: "YYYY-'W'ww",
    weekyear_week_day: "YYYY-'W'ww-e",
    basic_date: "uuuuMMdd",
    basic_date_time: "uuuuMMdd'T'HHmmss.SSSXX",
    basic_date_time_no_millis: "uuuuMMdd'T'HHmmssXX",
    basic_ordinal_date: "uuuuDDD",
    basic_ordinal_date_time: "uuuuDDD'T'HHmmss.SSSXX",
    basic_ordinal_date_time_no_millis: "uuuuDDD'T'HHmmssXX",
    basic_time: "HHmmss.SSSXX",
    basic_time_no_millis: "HHmmssXX",
    basic_t_time: "'T'HHmmss.SSSXX",
    basic_t_time_no_millis: "'T'HHmmssXX",
    basic_week_date: "YYYY'W'wwe",
    basic_week_date_time: "YYYY'W'wwe'T'HHmmss.SSSXX",
    basic_week_date_time_no_millis: "YYYY'W'wwe'T'HHmmssXX",
  }),
);

/** The formats that `||` joins. Undefined if one is empty, or the whole is too long. */
export function alternativesOf(format: unknown): string[] | undefined {
  if (typeof format !== "string" || format.length > maxFormatLength) return undefined;
  // A leading 8 once chose Java's patterns over Joda's.
  const alternatives = format.replace(/^8/, "").split("||");
  return alternatives.some((alternative) => alternative.trim() === "") ? undefined : alternatives;
}

function partsOf(pattern: string): PatternPart[] | undefined {
  const sections: PatternPart[][] = [[]];
  for (const [token, quoted, letter] of pattern.matchAll(/'((?:[^']|'')*)'|([a-zA-Z])\2*|[^]/g)) {
    const section = sections.at(-1)!;
    if (quoted !== undefined) section.push({ text: quoted === "" ? "'" : quoted.replaceAll("''", "'") });
    else if (letter) section.push({ letters: token });
    else if (token === "[") {
      const optional: PatternPart[] = [];
      section.push({ optional });
      sections.push(optional);
    } else if (token === "]" && sections.length > 1) sections.pop();
    else if ("]'{}#".includes(token)) return undefined;
    else section.push({ text: token });
  }
  return sections[0];
}

/** Takes a format's name or one of Java's patterns. Undefined if the pattern is malformed. */
export function datePatternOf(format: string): DatePattern | undefined {
  const named = namedPatterns.get(format.replace(/^strict_/, ""));
  const parts = partsOf(named ?? format);
  if (!parts) return undefined;
  if (!named) return { parts, kind: "custom" };
  return { parts, kind: /^(?:strict|basic)_/.test(format) ? "strict" : "lenient" };
}

export function lettersIn(parts: PatternPart[]): string[] {
  return parts.flatMap((part) => {
    if ("letters" in part) return [part.letters];
    return "optional" in part ? lettersIn(part.optional) : [];
  });
}
