import { call } from "../../ir/build.ts";
import type { Expression } from "../../ir/expression.ts";
import type { ArithmeticOperator } from "../../parse/ast.ts";
import { checkDateArithmetic } from "./date-arithmetic.ts";
import { asNumber, isIntervalType, type Operand } from "./operand.ts";

export const arithmeticNames = { "+": "add", "-": "subtract", "*": "multiply", "/": "divide", "%": "modulo" } as const;

export function checkArithmetic(operator: ArithmeticOperator, left: Operand, right: Operand): Expression {
  const ofDates = checkDateArithmetic(operator, left, right);
  if (ofDates) return ofDates;
  const args = [asNumber(left), asNumber(right)];
  const name = arithmeticNames[operator];
  if (args.some(({ type }) => type === "float")) return call(`${name}Floats`, "float", args);
  return call(name, args.every(({ type }) => type === "integer") ? "integer" : "number", args);
}

export function checkNegation(operand: Operand): Expression {
  const { type } = operand.value;
  if (isIntervalType(type)) return call("negate", type, [operand.value]);
  return call("negate", type === "integer" || type === "float" ? type : "number", [asNumber(operand)]);
}
