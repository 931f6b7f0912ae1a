import { DateTime } from "luxon";
import { formatDate, msOfDate } from "../../runtime/time/date.ts";
import { badArgument } from "./api-error.ts";

/** Elasticsearch's named formats, each also with `strict_` before it. */
const patterns: Record<string, string> = {
  date_optional_time: "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'",
  date_time: "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'",
  date_time_no_millis: "yyyy-MM-dd'T'HH:mm:ss'Z'",
  date_hour_minute_second: "yyyy-MM-dd'T'HH:mm:ss",
  date_hour_minute: "yyyy-MM-dd'T'HH:mm",
  date: "yyyy-MM-dd",
  year_month_day: "yyyy-MM-dd",
  year_month: "yyyy-MM",
  year: "yyyy",
  basic_date: "yyyyMMdd",
  basic_date_time: "yyyyMMdd'T'HHmmss.SSS'Z'",
  hour_minute_second: "HH:mm:ss",
  hour_minute: "HH:mm",
};

/** The letters of Java's patterns that Luxon reads alike, and the others that have a plain meaning in UTC. */
const sharedTokens = /^(?:yy|yyyy|M{1,4}|dd?|HH?|hh?|mm?|ss?|SSS|EEEE?|a)$/;
const otherTokens: Record<string, string> = { uuuu: "yyyy", X: "'Z'", XX: "'Z'", XXX: "'Z'", Z: "'+0000'" };

export function dateFormatter(format: string): (date: bigint) => string {
  const [first] = format.split("||");
  const name = first.replace(/^strict_/, "");
  if (name === "epoch_millis") return (date) => `${msOfDate(date)}`;
  if (name === "epoch_second") return (date) => `${msOfDate(date) / 1000}`;
  if (name === "date_optional_time_nanos") return (date) => formatDate(date)!;
  const pattern = (Object.hasOwn(patterns, name) ? patterns[name] : first).replace(
    /'[^']*'|([a-zA-Z])\1*/g,
    (token) => {
      if (token.startsWith("'") || sharedTokens.test(token)) return token;
      if (Object.hasOwn(otherTokens, token)) return otherTokens[token];
      throw badArgument(`[fields] does not support the format [${format}]`);
    },
  );
  return (date) => DateTime.fromMillis(msOfDate(date), { zone: "utc", locale: "en-US" }).toFormat(pattern);
}
