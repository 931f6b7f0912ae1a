import { isArray } from "../values/fields.ts";
import { textOf } from "../values/scalars.ts";

/** The name of the source that a field's value stands for; empty if it is missing. */
export function sourceName(value: unknown): string {
  return textOf(isArray(value) ? value[0] : value) ?? "";
}
