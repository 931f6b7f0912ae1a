import type { JsonRecord } from "../basics/record.ts";
import { checkComparison } from "../check/operands/comparison.ts";
import type { Operand } from "../check/operands/operand.ts";
import { dateFromText, type DateMathOptions } from "../dates/date-math.ts";
import { epochMillisFormat } from "../dates/written-date.ts";
import { isTimeZone, zoneNamed } from "../dates/zone.ts";
import { call, constant, logical, not } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { dateFormatsOf } from "./date-formats.ts";
import { forOneItem, holdsDateText, type QueriedField } from "./field-kinds.ts";
import { flagIn, literalOperand, objectWith, operandOf, refusal, scoring } from "./request-values.ts";

interface Bound {
  operator: ">" | ">=" | "<" | "<=";
  value: unknown;
}

type DateOptions = Omit<DateMathOptions, "roundsUp">;

const boundKeys = ["gt", "gte", "lt", "lte", "from", "to", "include_lower", "include_upper"];

/** There is one bound at each end, so a later key replaces an earlier one. A null leaves its end open. */
function boundsOf(range: JsonRecord): Bound[] {
  const lower: Bound = { operator: ">=", value: null };
  const upper: Bound = { operator: "<=", value: null };
  for (const [key, value] of Object.entries(range)) {
    if (["gt", "gte", "from"].includes(key)) lower.value = value;
    if (["lt", "lte", "to"].includes(key)) upper.value = value;
    if (key === "gt" || key === "gte") lower.operator = key === "gt" ? ">" : ">=";
    if (key === "lt" || key === "lte") upper.operator = key === "lt" ? "<" : "<=";
    if (key === "include_lower") lower.operator = flagIn(range, key, "range") ? ">=" : ">";
    if (key === "include_upper") upper.operator = flagIn(range, key, "range") ? "<=" : "<";
  }
  return [lower, upper].filter(({ value }) => value !== null);
}

function dateOptionsOf({ format, time_zone }: JsonRecord): DateOptions {
  const zone = time_zone ?? "UTC";
  if (!isTimeZone(zone)) throw refusal("range", `does not know the time_zone [${zone}]`);
  if (format === undefined || format === null) return { zone: zoneNamed(zone) };
  const formats = dateFormatsOf(format);
  if (!formats) throw refusal("range", `does not support the format [${format}]`);
  return { zone: zoneNamed(zone), formats };
}

function dateTest(item: Operand, { operator, value }: Bound, options: DateOptions): Expression | undefined {
  const date = dateFromText(`${value}`, {
    ...options,
    // A number is never a year, unless the format says so.
    formats: options.formats ?? (typeof value === "string" ? undefined : [epochMillisFormat]),
    roundsUp: operator === ">" || operator === "<=",
  });
  return date && checkComparison(operator, item, operandOf(item.environment, date));
}

function boundTest(item: Operand, isUnmapped: boolean, bound: Bound, options: DateOptions): Expression {
  const { environment, value: subject } = item;
  const literal = literalOperand(environment, bound.value, "range");
  const text = `${bound.value}`;
  const isPlainlyDate = options.formats !== undefined || /^now(?:$|[+/-])|^\d{4}-\d\d-\d\d|\|\|/.test(text);
  if (subject.type === "date" || (isUnmapped && isPlainlyDate)) {
    const test = dateTest(item, bound, options);
    if (!test) throw refusal("range", `cannot read [${text}] as a date`);
    return test;
  }
  const asText = operandOf(environment, constant(text));
  const ofValue = checkComparison(bound.operator, item, subject.type === "string" ? asText : literal);
  const ofDate = isUnmapped ? dateTest(item, bound, options) : undefined;
  if (!ofDate) return ofValue;
  // "2027" may be a year or a port, and 1772445600000 a time or a size: the field's value decides.
  const isDate = holdsDateText(item);
  return logical("or", [logical("and", [isDate, ofDate]), logical("and", [not(isDate), ofValue])]);
}

export function lowerRange(field: QueriedField, given: unknown): Expression {
  const range = objectWith(given, "range", [...boundKeys, "format", "time_zone", "relation", ...scoring]);
  // The relation bears only on fields of a range type.
  if (!/^(?:intersects|contains|within)$/i.test(`${range.relation ?? "intersects"}`))
    throw refusal("range", `does not know the relation [${range.relation}]`);
  const options = dateOptionsOf(range);
  const bounds = boundsOf(range);
  if (bounds.length === 0) return call("isPresent", "boolean", [field.value]);
  return forOneItem(field, (item) =>
    logical(
      "and",
      bounds.map((bound) => boundTest(item, field.mapping === "unmapped", bound, options)),
    ),
  );
}
