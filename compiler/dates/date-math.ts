import type { Zone } from "../../runtime/time/zone.ts";
import { constant, isNull } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { addUnits, type DateUnit, truncateTo } from "./units.ts";
import { type DateFormat, type DateReading, epochMillisFormat, isoFormat } from "./written-date.ts";

export interface DateMathOptions extends DateReading {
  /** The first that fits is used. By default, `strict_date_optional_time||epoch_millis`. */
  formats?: DateFormat[];
}

const mathUnits: Record<string, DateUnit> = {
  y: "year",
  M: "month",
  w: "week",
  d: "day",
  h: "hour",
  H: "hour",
  m: "minute",
  s: "second",
};

/** Each step nests the expression deeper, so their number is limited. */
const validSteps = /^(?:(?:[+-]\d{0,9}|\/)[yMwdhHms]){0,20}$/;

function writtenDate(text: string, options: DateMathOptions): Expression | undefined {
  for (const format of options.formats ?? [isoFormat, epochMillisFormat]) {
    const date = format(text, options);
    if (date !== undefined) return constant(date, "date");
  }
  return undefined;
}

function rounded(date: Expression, unit: DateUnit, zone: Zone, roundsUp: boolean): Expression {
  const start = truncateTo(date, unit, constant(zone));
  if (!roundsUp) return start;
  // Truncating again finds the next unit's start where this one began late, in a zone that skipped midnight.
  const next = addUnits(start, constant(1), unit, constant(zone));
  return addUnits(truncateTo(next, unit, constant(zone)), constant(-1), "nanosecond", constant(zone));
}

function afterSteps(anchor: Expression | undefined, steps: string, options: DateReading): Expression | undefined {
  if (!anchor || !validSteps.test(steps)) return undefined;
  let date = anchor;
  for (const [, sign, count, letter] of steps.matchAll(/([+/-])(\d*)(\D)/g))
    date =
      sign === "/"
        ? rounded(date, mathUnits[letter], options.zone, options.roundsUp)
        : addUnits(date, constant(Number(sign + (count || 1))), mathUnits[letter], constant(options.zone));
  return isNull(date) ? undefined : date;
}

/**
 * Reads text as a range query does: `2026-03-04`, `now-1d/d` or `2026-03-04||+1M`. The result is a constant unless it
 * uses `now`, and undefined if the text is no date.
 */
export function dateFromText(text: string, options: DateMathOptions): Expression | undefined {
  if (text.startsWith("now")) return afterSteps({ kind: "now", type: "date" }, text.slice("now".length), options);
  const bars = text.indexOf("||");
  if (bars < 0) return writtenDate(text, options);
  const anchor = writtenDate(text.slice(0, bars), { ...options, roundsUp: false });
  return afterSteps(anchor, text.slice(bars + "||".length), options);
}
