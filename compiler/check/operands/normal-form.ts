// How a value is told from others and ordered among them, in join keys and pipes.
import { call } from "../../ir/build.ts";
import type { Expression, RuntimeName, Type } from "../../ir/expression.ts";
import { isEndgame } from "./environment.ts";
import { asDate, asPlain, asWhole, isCaseless, type Operand } from "./operand.ts";

const normalForms: Partial<Record<Type, RuntimeName>> = {
  integer: "normalNumber",
  float: "normalNumber",
  boolean: "normalBoolean",
  date: "normalDate",
  ip: "normalAddress",
};

/** Two spellings of one address, instant or number give one value. */
export function inNormalForm(operand: Operand): Expression {
  const { value, environment } = operand;
  // To Endgame an array is one value, and a date is a count of ticks, which has one spelling.
  const isAsWritten = value.type === "date" && isEndgame(environment);
  const form = isCaseless(value) ? "foldValue" : normalForms[value.type];
  const isComputed = value.kind !== "field" && value.type !== "ip";
  return form && !isAsWritten && !isComputed ? call(form, "unknown", [asWhole(value)]) : asWhole(asPlain(operand));
}

export function inSortOrder(operand: Operand): Expression {
  const { value } = operand;
  if (value.type === "ip") return call("addressOrder", "string", [value]);
  if (value.type === "version") return call("versionOrder", "string", [value]);
  if (value.type === "date") return asDate(operand);
  if (value.kind !== "field") return value;
  return value.type === "string" && !value.isCaseless ? call("textOf", "string", [value]) : inNormalForm(operand);
}
