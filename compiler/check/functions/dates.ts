import type { DatePart } from "../../../runtime/time/date-parts.ts";
import { dayNames, monthNames } from "../../basics/calendar-names.ts";
import { addUnits, type DateUnit, dateUnits, truncateTo, unitsBetween } from "../../dates/units.ts";
import { Problem, suggest } from "../../diagnostics/problem.ts";
import { call, constant } from "../../ir/build.ts";
import type { Expression } from "../../ir/expression.ts";
import { zoneOf } from "../operands/environment.ts";
import { asDate, asNumber, type Operand, wrongType } from "../operands/operand.ts";
import type { CallSite, FunctionDefinition } from "./definition.ts";

export const now: Expression = { kind: "now", type: "date" };

const longUnits: DateUnit[] = ["millennium", "century", "decade"];
const partsOfTime: DatePart[] = ["hour", "minute", "minuteofday", "second", "millisecond", "microsecond", "nanosecond"];

function partOf(operand: Operand, part: DatePart): Expression {
  const isTime = operand.value.type === "time" && partsOfTime.includes(part);
  return call(
    "datePart",
    "integer",
    isTime
      ? [operand.value, constant(part), constant(null)]
      : [asDate(operand), constant(part), zoneOf(operand.environment)],
    1,
  );
}

const partFunction = (part: DatePart, ...names: string[]): FunctionDefinition => ({
  names,
  parameters: ["date"],
  lower: ([date]) => partOf(date, part),
});

const nameFunction = (part: DatePart, words: string[], ...names: string[]): FunctionDefinition => ({
  names,
  parameters: ["date"],
  lower: ([date]) => call("nameAt", "string", [constant(words), partOf(date, part)]),
});

const extractors = [
  partFunction("year", "year"),
  partFunction("quarter", "quarter"),
  partFunction("month", "month_of_year", "month"),
  partFunction("week", "week_of_year", "week"),
  partFunction("isoweek", "iso_week_of_year", "isoweekofyear", "isoweek", "iwoy", "iw"),
  partFunction("dayofyear", "day_of_year", "dayofyear", "doy"),
  partFunction("day", "day_of_month", "dayofmonth", "dom", "day"),
  partFunction("weekday", "day_of_week", "dayofweek", "dow"),
  partFunction("isoweekday", "iso_day_of_week", "isodayofweek", "isodow", "idow"),
  partFunction("hour", "hour_of_day", "hour"),
  partFunction("minuteofday", "minute_of_day"),
  partFunction("minute", "minute_of_hour", "minute"),
  partFunction("second", "second_of_minute", "second"),
  nameFunction("weekday", dayNames, "day_name", "dayname"),
  nameFunction("month", monthNames, "month_name", "monthname"),
];

/** The clock, to a number of digits of the second. */
function nowTo([precision]: Operand[]): Expression {
  if (!precision) return now;
  const digits =
    precision.value.kind === "constant" && precision.value.type === "integer" ? Number(precision.value.value) : -1;
  if (digits < 0 || digits > 9) throw new Problem("literal-needed", precision.node, "a whole number from 0 to 9");
  return call("truncateNanoseconds", "date", [now, constant(10 ** (9 - digits)), constant(null)], 1);
}

/** The unit that an argument names, or null for null. The function does not take those in `except`. */
function unitOf({ value, node }: Operand, except: DateUnit[]): DateUnit | null {
  if (value.kind !== "constant") throw new Problem("literal-needed", node, 'a unit in quotes, such as "day"');
  if (value.value === null) return null;
  const written = `${value.value}`.toLowerCase();
  const allowed = (Object.keys(dateUnits) as DateUnit[]).filter((unit) => !except.includes(unit));
  const unit = allowed.find((name) => [name, ...dateUnits[name].aliases].includes(written as DateUnit));
  if (!unit)
    throw new Problem("unknown-unit", node, written, suggest(written, allowed, `The units are ${allowed.join(", ")}`));
  return unit;
}

/** A function whose first argument is a unit. */
const withUnit =
  (except: DateUnit[], lower: (unit: DateUnit, args: Operand[], zone: Expression) => Expression) =>
  ([first, ...args]: Operand[], { environment }: CallSite): Expression => {
    const unit = unitOf(first, except);
    return unit ? lower(unit, args, zoneOf(environment)) : constant(null);
  };

export const dateFunctions: FunctionDefinition[] = [
  ...extractors,
  {
    names: ["extract"],
    parameters: ["part", "date"],
    lower([part, date], site) {
      if (part.value.kind !== "constant") throw wrongType(part, "a name, as in extract(hour from f)");
      const name = `${part.value.value}`.toLowerCase();
      const names = extractors.flatMap((extractor) => extractor.names);
      const extractor = extractors.find((candidate) => candidate.names.includes(name));
      if (!extractor)
        throw new Problem(
          "unknown-unit",
          part.node,
          name,
          suggest(name, names, "Name a function of one date, such as hour"),
        );
      return extractor.lower([date], site);
    },
  },
  {
    names: ["date_add", "dateadd", "timestamp_add", "timestampadd"],
    parameters: ["unit", "count", "date"],
    lower: withUnit([...longUnits, "tzoffset"], (unit, [count, date], zone) =>
      addUnits(asDate(date), asNumber(count), unit, zone),
    ),
  },
  {
    names: ["date_diff", "datediff", "timestamp_diff", "timestampdiff"],
    parameters: ["unit", "start", "end"],
    lower: withUnit([...longUnits, "tzoffset"], (unit, [start, end], zone) =>
      unitsBetween(asDate(start), asDate(end), unit, zone),
    ),
  },
  {
    names: ["date_part", "datepart"],
    parameters: ["unit", "date"],
    lower: withUnit(longUnits, (unit, [date]) => partOf(date, unit as DatePart)),
  },
  {
    names: ["date_trunc", "datetrunc"],
    parameters: ["unit", "date"],
    lower: withUnit(["dayofyear", "weekday", "tzoffset"], (unit, [date], zone) => truncateTo(asDate(date), unit, zone)),
  },
  { names: ["now"], parameters: [], lower: () => now },
  { names: ["current_timestamp"], parameters: ["precision?"], lower: nowTo },
  {
    names: ["today", "current_date", "curdate"],
    parameters: [],
    lower: (_, { environment }) => truncateTo(now, "day", zoneOf(environment)),
  },
  {
    names: ["current_time", "curtime"],
    parameters: ["precision?"],
    lower: (args, { environment }) => call("timeOfDate", "time", [nowTo(args), zoneOf(environment)], 1),
  },
];
