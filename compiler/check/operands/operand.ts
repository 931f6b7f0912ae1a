import { dateFromText } from "../../dates/date-math.ts";
import { Problem } from "../../diagnostics/problem.ts";
import { call, constant, isNull } from "../../ir/build.ts";
import { type Expression, isNumberType, type Type } from "../../ir/expression.ts";
import type * as ast from "../../parse/ast.ts";
import { type Environment, isEndgame } from "./environment.ts";

/** A checked value, with the syntax that errors about it point at. */
export interface Operand {
  value: Expression;
  node: ast.Expression;
  environment: Environment;
}

const typeNames: Record<Type, string> = {
  unknown: "a value of unknown type",
  null: "null",
  boolean: "a boolean",
  string: "a string",
  integer: "an integer",
  float: "a float",
  number: "a number",
  date: "a date",
  ip: "an IP address",
  version: "a version",
  time: "a time of day",
  months: "an interval of years and months",
  duration: "an interval of days to seconds",
};

export const describeType = (type: Type): string => typeNames[type];

export const isIntervalType = (type: Type): boolean => type === "months" || type === "duration";

export const isOpen = ({ type }: Expression): boolean => type === "unknown" || type === "null";

export const isCaseless = (value: Expression): boolean => value.kind === "field" && !!value.isCaseless;

export function wrongType({ value, node }: Operand, expected: string): Problem {
  return new Problem("wrong-type", node, expected, typeNames[value.type]);
}

export function asNumber(operand: Operand): Expression {
  const { value } = operand;
  if (value.kind === "field" && isNumberType(value.type)) return call("coerceNumber", value.type, [value]);
  // A timestamp may be written as a number.
  if (isOpen(value) || isNumberType(value.type) || (value.kind === "field" && value.type === "date")) return value;
  throw wrongType(operand, "a number");
}

export function asBoolean(operand: Operand): Expression {
  if (isOpen(operand.value) || operand.value.type === "boolean") return operand.value;
  throw wrongType(operand, "a condition");
}

/** As users see it, in keys and texts: a date that was computed is ISO 8601. */
export function asPlain({ value }: Operand): Expression {
  if (value.kind === "field") return value;
  return value.type === "date" || value.type === "time"
    ? call(value.type === "date" ? "formatDate" : "formatTimeOfDay", "string", [value])
    : value;
}

export function asText(operand: Operand): Expression {
  const { kind, type } = operand.value;
  if (isIntervalType(type)) throw wrongType(operand, "a string");
  if (kind === "field" && (isNumberType(type) || type === "boolean"))
    throw wrongType(operand, "a string").withHelp("To test its text, write string(...) around the field");
  return isCaseless(operand.value) ? folded(operand.value, true) : asPlain(operand);
}

/** For what Endgame does with an array as one value. */
export function asWhole(value: Expression): Expression {
  return value.kind === "field" && value.view === "single" ? { ...value, view: "whole" } : value;
}

/** With `roundsUp`, a text that leaves parts out, such as a day with no time, means the last instant that it covers. */
export function asDate(operand: Operand, roundsUp = false): Expression {
  const { value, node, environment } = operand;
  if (value.type === "date" && value.kind !== "field") return value;
  if (value.type === "boolean" || value.type === "time" || isIntervalType(value.type))
    throw wrongType(operand, "a date");
  const text = value.kind === "constant" && typeof value.value === "string" ? value.value : undefined;
  const isFiletime = isEndgame(environment) && /^\d{5,}$/.test(text ?? "");
  const date =
    text !== undefined && !isFiletime
      ? (dateFromText(text, { roundsUp, zone: null }) ?? constant(null))
      : call(isEndgame(environment) ? "filetimeToDate" : "toDate", "date", [value]);
  if (value.kind === "constant" && value.value !== null && isNull(date))
    throw new Problem("invalid-date", node, `"${value.value}"`);
  return date;
}

/** An argument that is left out, or written as null, has its default. In Endgame, so has one that is missing. */
export function withDefault(
  operand: Operand | undefined,
  usual: unknown,
  convert: (operand: Operand) => Expression,
): Expression {
  if (!operand || (operand.node.kind === "literal" && isNull(operand.value))) return constant(usual);
  const value = convert(operand);
  return isEndgame(operand.environment) ? call("orElse", "unknown", [value, constant(usual)], 0) : value;
}

export function folded(value: Expression, ignoreCase: boolean): Expression {
  return ignoreCase &&
    ["string", "unknown", "ip", "version"].includes(value.type) &&
    !(value.kind === "call" && value.callee === "foldValue")
    ? call("foldValue", value.type, [value])
    : value;
}
