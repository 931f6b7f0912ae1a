import { nanosecondsIn } from "../basics/time-units.ts";
import { call, constant } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";

/** Each unit as a number of months, days or nanoseconds, and its other names. */
export const dateUnits = {
  millennium: { of: "Months", size: 12_000, aliases: ["millennia"] },
  century: { of: "Months", size: 1200, aliases: ["centuries"] },
  decade: { of: "Months", size: 120, aliases: ["decades"] },
  year: { of: "Months", size: 12, aliases: ["years", "yy", "yyyy"] },
  quarter: { of: "Months", size: 3, aliases: ["quarters", "qq", "q"] },
  month: { of: "Months", size: 1, aliases: ["months", "mm", "m"] },
  dayofyear: { of: "Days", size: 1, aliases: ["dy", "y"] },
  day: { of: "Days", size: 1, aliases: ["days", "dd", "d"] },
  week: { of: "Days", size: 7, aliases: ["weeks", "wk", "ww"] },
  weekday: { of: "Days", size: 1, aliases: ["weekdays", "dw"] },
  hour: { of: "Nanoseconds", size: nanosecondsIn.h, aliases: ["hours", "hh"] },
  minute: { of: "Nanoseconds", size: nanosecondsIn.m, aliases: ["minutes", "mi", "n"] },
  second: { of: "Nanoseconds", size: nanosecondsIn.s, aliases: ["seconds", "ss", "s"] },
  millisecond: { of: "Nanoseconds", size: nanosecondsIn.ms, aliases: ["milliseconds", "ms"] },
  microsecond: { of: "Nanoseconds", size: nanosecondsIn.micros, aliases: ["microseconds", "mcs"] },
  nanosecond: { of: "Nanoseconds", size: 1, aliases: ["nanoseconds", "ns"] },
  tzoffset: { of: "Nanoseconds", size: nanosecondsIn.m, aliases: ["tz"] },
} as const;

export type DateUnit = keyof typeof dateUnits;

export function addUnits(date: Expression, count: Expression, unit: DateUnit, zone: Expression): Expression {
  const { of, size } = dateUnits[unit];
  const amount = call("scaledCount", "integer", [count, constant(size)]);
  return call(`add${of}`, "date", of === "Nanoseconds" ? [date, amount] : [date, amount, zone], 2);
}

export function truncateTo(date: Expression, unit: DateUnit, zone: Expression): Expression {
  return call(`truncate${dateUnits[unit].of}`, "date", [date, constant(dateUnits[unit].size), zone], 1);
}

const differences = { Months: "monthsBetween", Days: "daysBetween", Nanoseconds: "nanosecondsBetween" } as const;

export function unitsBetween(start: Expression, end: Expression, unit: DateUnit, zone: Expression): Expression {
  return call(differences[dateUnits[unit].of], "integer", [start, end, constant(dateUnits[unit].size), zone], 2);
}
