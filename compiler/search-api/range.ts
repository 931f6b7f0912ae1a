import { checkComparison } from "../check/comparison.ts";
import { dateFromText } from "../check/dates/date-math.ts";
import { epochMillisFormat, epochSecondFormat, isoFormat } from "../check/dates/written-date.ts";
import { isTimeZone, zoneNamed } from "../check/dates/zone.ts";
import type { Operand } from "../check/operand.ts";
import { logical } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { literalOperand, objectWith, operandOf, refusal } from "./request-values.ts";

const operators = { gt: ">", gte: ">=", lt: "<", lte: "<=" } as const;
const knownFormat =
  /^(?:epoch_(?:millis|second)|(?:strict_)?date(?:_optional_time(?:_nanos)?|_time(?:_no_millis)?)?|yyyy-MM-dd)$/;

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
      const date = dateFromText(`${bound}`, {
        zone: zoneNamed(time_zone as string),
        roundsUp: name === "gt" || name === "lte",
        formats: [isoFormat, `${format}`.includes("epoch_second") ? epochSecondFormat : epochMillisFormat],
      });
      if (!date) throw refusal("range", `cannot read [${bound}] as a date`);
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
