import { Problem } from "../diagnostics/problem.ts";
import { call, isNull } from "../ir/build.ts";
import type { Expression, Type } from "../ir/expression.ts";
import type * as ast from "../parse/ast.ts";

/** A checked value, with the syntax that errors about it point at. */
export interface Operand {
  value: Expression;
  node: ast.Expression;
}

const typeNames: Record<Type, string> = {
  unknown: "a value",
  null: "null",
  boolean: "a boolean",
  string: "a string",
  integer: "an integer",
  float: "a float",
  number: "a number",
  date: "a date",
};

export const isNumberType = (type: Type): boolean => type === "integer" || type === "float" || type === "number";

export const isOpen = ({ type }: Expression): boolean => type === "unknown" || type === "null";

export function wrongType({ value, node }: Operand, expected: string): Problem {
  return new Problem("wrong-type", node, expected, typeNames[value.type]);
}

export function asNumber(operand: Operand): Expression {
  const { value } = operand;
  // A timestamp may be written as a number.
  if (isOpen(value) || isNumberType(value.type) || (value.kind === "field" && value.type === "date")) return value;
  throw wrongType(operand, "a number");
}

export function asBoolean(operand: Operand): Expression {
  if (isOpen(operand.value) || operand.value.type === "boolean") return operand.value;
  throw wrongType(operand, "a condition");
}

export function asText({ value }: Operand): Expression {
  return value;
}

export function asDate(operand: Operand): Expression {
  const { value, node } = operand;
  if (value.type === "date" && value.kind !== "field") return value;
  if (value.type === "boolean") throw wrongType(operand, "a date");
  const date = call("toDate", "date", [value]);
  if (value.kind === "constant" && value.value !== null && isNull(date))
    throw new Problem("invalid-date", node, `"${value.value}"`);
  return date;
}

export function folded(value: Expression, ignoreCase: boolean): Expression {
  return ignoreCase && (value.type === "string" || value.type === "unknown")
    ? call("foldValue", value.type, [value])
    : value;
}
