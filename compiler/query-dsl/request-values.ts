import { limits } from "../basics/limits.ts";
import { isRecord, type JsonRecord } from "../basics/record.ts";
import { checkOperand } from "../check/expression.ts";
import type { Environment } from "../check/operands/environment.ts";
import type { Operand } from "../check/operands/operand.ts";
import { nowhere, Problem } from "../diagnostics/problem.ts";
import { constant } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";

/** These bear only on scores, which a filter has none of. */
export const scoring = ["boost", "_name"];

export function refusal(where: string, reason: string): Problem {
  return new Problem("invalid-request", nowhere, where, reason);
}

export function objectWith(value: unknown, where: string, keys?: string[]): JsonRecord {
  if (!isRecord(value)) throw refusal(where, "must be an object");
  const unknown = keys && Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw refusal(where, `does not support [${unknown}]`);
  return value;
}

export function fieldOperand(environment: Environment, name: unknown, where: string): Operand {
  if (typeof name !== "string" || name === "" || name.split(".").length > limits.pathLength)
    throw refusal(where, "needs the name of a field");
  if (/^_(?:id|index|source)$|\*/.test(name)) throw refusal(where, `does not support the field [${name}]`);
  return checkOperand(environment, {
    kind: "field",
    path: name.split("."),
    isOptional: true,
    isVariable: false,
    ...nowhere,
  });
}

export function operandOf(environment: Environment, value: Expression): Operand {
  return { value, environment, node: { kind: "literal", value: "", ...nowhere } };
}

export function literalOperand(environment: Environment, value: unknown, where: string): Operand {
  if (!["string", "number", "bigint", "boolean"].includes(typeof value))
    throw refusal(where, "needs a string, a number or a boolean");
  return operandOf(environment, constant(value));
}

export const textIn = ({ value }: Operand): string => (value.kind === "constant" ? `${value.value}` : "");

/** Elasticsearch also takes a boolean's text. */
export function flagIn(options: JsonRecord, key: string, where: string, usual = false): boolean {
  const value = options[key] ?? usual;
  if (![true, false, "true", "false"].includes(value as string))
    throw refusal(where, `needs true or false for [${key}]`);
  return `${value}` === "true";
}

/** `{ "field": value }`, or `{ "field": { "value": value, ...options } }`. */
export function leafOf(
  { environment }: Operand,
  given: unknown,
  where: string,
  valueKeys: string[],
  optionKeys: string[],
): { value: Operand; options: JsonRecord } {
  const options = isRecord(given)
    ? objectWith(given, where, [...valueKeys, ...optionKeys, ...scoring])
    : { [valueKeys[0]]: given };
  const written = valueKeys.map((key) => options[key]).find((value) => value !== undefined);
  return { value: literalOperand(environment, written, where), options };
}
