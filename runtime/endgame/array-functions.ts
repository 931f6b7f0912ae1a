import { isArray } from "../values/fields.ts";
import { textOf } from "../values/scalars.ts";

/** Endgame's view of a field in a test, which does not look inside an array. */
export function singleValue(found: unknown): unknown {
  return isArray(found) ? null : found;
}

export function sizeOf(value: unknown): number | null {
  return isArray(value) ? value.length : (textOf(value)?.length ?? null);
}
