import { dateOf, msOfDate, nanosOfDate, toDate } from "../../runtime/time/date.ts";
import { fromLocal, msPerDay, offsetAt, type Zone } from "../../runtime/time/zone.ts";
import { checkComparison } from "../check/comparison.ts";
import { addUnits, type DateUnit, truncateTo } from "../check/dates/units.ts";
import { isTimeZone, zoneNamed } from "../check/dates/zone.ts";
import { now } from "../check/functions/dates.ts";
import type { Operand } from "../check/operand.ts";
import { constant, logical } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { literalOperand, objectWith, operandOf, refusal } from "./request-values.ts";

const operators = { gt: ">", gte: ">=", lt: "<", lte: "<=" } as const;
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
const knownFormat =
  /^(?:epoch_(?:millis|second)|(?:strict_)?date(?:_optional_time(?:_nanos)?|_time(?:_no_millis)?)?|yyyy-MM-dd)$/;

/** By the length of a text with no zone: the unit that it leaves open. */
const unitsByLength: Record<number, DateUnit> = { 10: "day", 16: "minute", 19: "second" };

function endOf(date: Expression, unit: DateUnit, zone: Expression): Expression {
  return addUnits(addUnits(date, constant(1), unit, zone), constant(-1), "nanosecond", zone);
}

function anchorOf(text: string, zone: Zone, isSeconds: boolean, roundsUp: boolean): Expression {
  const isEpoch = /^-?[\d.]+$/.test(text);
  let date = toDate(isEpoch && isSeconds ? Number(text) * 1000 : text);
  if (date === null) throw refusal("range", `cannot read [${text}] as a date`);
  const local = text.length > 10 ? text.replace(/(?:Z|[+-]\d\d(?::?\d\d)?)$/i, "") : text;
  if (!isEpoch && local === text)
    date = dateOf(fromLocal(zone, msOfDate(date), offsetAt(zone, msOfDate(date) - msPerDay)), nanosOfDate(date));
  const unit = roundsUp && !isEpoch ? unitsByLength[local.length] : undefined;
  return unit ? endOf(constant(date, "date"), unit, constant(zone)) : constant(date, "date");
}

/** `now-1d/d`, or `2026-03-04||+1M`. For `gt` and `lte`, rounding goes to the end of the unit. */
function dateMath(text: string, zone: Zone, isSeconds: boolean, roundsUp: boolean): Expression {
  const [anchor, steps = ""] = text.startsWith("now") ? ["now", text.slice(3)] : text.split("||");
  if (!/^(?:(?:[+-]\d{0,9}|\/)[yMwdhHms]){0,20}$/.test(steps))
    throw refusal("range", `cannot read the date math in [${text}]`);
  let date = anchor === "now" ? now : anchorOf(anchor, zone, isSeconds, roundsUp && !text.includes("||"));
  for (const [, sign, count, letter] of steps.matchAll(/([+/-])(\d*)(\D)/g)) {
    const unit = mathUnits[letter];
    if (sign !== "/") date = addUnits(date, constant(Number(sign + (count || 1))), unit, constant(zone));
    else
      date = roundsUp
        ? endOf(truncateTo(date, unit, constant(zone)), unit, constant(zone))
        : truncateTo(date, unit, constant(zone));
  }
  return date;
}

export function lowerRange(field: Operand, value: unknown): Expression {
  const { environment } = field;
  const {
    format,
    time_zone = "UTC",
    ...bounds
  } = objectWith(value, "range", [...Object.keys(operators), "format", "time_zone", "boost", "_name"]);
  if (format !== undefined && !`${format}`.split("||").every((name) => knownFormat.test(name)))
    throw refusal("range", `does not support the format [${format}]`);
  if (!isTimeZone(time_zone)) throw refusal("range", `does not know the time_zone [${time_zone}]`);

  function within(subject: Operand): Expression {
    const tests = Object.entries(operators).flatMap(([name, operator]) => {
      const bound = bounds[name] ?? undefined;
      if (bound === undefined) return [];
      const literal = literalOperand(environment, bound, "range");
      const mayBeDate =
        subject.value.type === "unknown" &&
        (format !== undefined || /^now(?:$|[+/-])|^\d{4}-\d\d-\d\d|\|\|/.test(`${bound}`));
      if (subject.value.type !== "date" && !mayBeDate) return [checkComparison(operator, subject, literal)];
      const date = dateMath(
        `${bound}`,
        zoneNamed(time_zone as string),
        `${format}`.includes("epoch_second"),
        name === "gt" || name === "lte",
      );
      return [checkComparison(operator, subject, operandOf(environment, date))];
    });
    return logical("and", tests);
  }

  // One item of an array must lie within all the bounds.
  if (field.value.kind !== "field") return within(field);
  const variable = environment.rule.variables++;
  const item: Expression = { ...field.value, nullValue: undefined, root: { kind: "item", index: variable }, path: [] };
  return {
    kind: "search",
    type: "boolean",
    array: field.value,
    variable,
    condition: within({ ...field, value: item }),
  };
}
