import { Problem, suggest } from "../../diagnostics/problem.ts";
import { call, constant } from "../../ir/build.ts";
import type { Expression } from "../../ir/expression.ts";
import type { Operand } from "../operand.ts";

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
  hour: { of: "Nanoseconds", size: 3600e9, aliases: ["hours", "hh"] },
  minute: { of: "Nanoseconds", size: 60e9, aliases: ["minutes", "mi", "n"] },
  second: { of: "Nanoseconds", size: 1e9, aliases: ["seconds", "ss", "s"] },
  millisecond: { of: "Nanoseconds", size: 1e6, aliases: ["milliseconds", "ms"] },
  microsecond: { of: "Nanoseconds", size: 1e3, aliases: ["microseconds", "mcs"] },
  nanosecond: { of: "Nanoseconds", size: 1, aliases: ["nanoseconds", "ns"] },
  tzoffset: { of: "Nanoseconds", size: 60e9, aliases: ["tz"] },
} as const;

export type DateUnit = keyof typeof dateUnits;

/** The unit that an argument names, or null for null. The function does not take those in `except`. */
export function unitOf({ value, node }: Operand, except: DateUnit[]): DateUnit | null {
  if (value.kind !== "constant") throw new Problem("literal-needed", node, 'a unit in quotes, such as "day"');
  if (value.value === null) return null;
  const written = `${value.value}`.toLowerCase();
  const allowed = (Object.keys(dateUnits) as DateUnit[]).filter((unit) => !except.includes(unit));
  const unit = allowed.find((name) => [name, ...dateUnits[name].aliases].includes(written as DateUnit));
  if (!unit)
    throw new Problem("unknown-unit", node, written, suggest(written, allowed, `The units are ${allowed.join(", ")}`));
  return unit;
}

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
