// Endgame's logic, in which null is unknown and any value that is not empty holds.
import { foldText } from "../text/fold.ts";
import { isArray, isEvent } from "../values/fields.ts";

export function truthOf(value: unknown): boolean | null {
  if (value === null) return null;
  if (isArray(value)) return value.length > 0;
  if (!isEvent(value)) return !!value;
  for (const key in value) if (Object.prototype.hasOwnProperty.call(value, key)) return true;
  return false;
}

export function negation(value: unknown): boolean | null {
  return value === null ? null : !value;
}

export function conjunction(left: unknown, right: unknown): boolean | null {
  if (left === false || right === false) return false;
  return left === null || right === null ? null : true;
}

export function disjunction(left: unknown, right: unknown): boolean | null {
  if (left === true || right === true) return true;
  return left === null || right === null ? null : false;
}

export function isText(value: unknown): boolean {
  return typeof value === "string";
}

/** `subtype.create`: the field, or where `subtype` holds a string, whether that is "create". */
export function fieldOrChoice(field: unknown, holder: unknown, foldedName: unknown): unknown {
  return field ?? (typeof holder === "string" ? foldText(holder) === foldedName : null);
}

export function orElse(value: unknown, fallback: unknown): unknown {
  return value ?? fallback;
}
