import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { foldText } from "./fold.ts";

function foldedTextOf(value: unknown): string | null {
  const text = textOf(value);
  return text === null ? null : foldText(text);
}

/** A field's text in lower case, or that of each of its items. It is made at most once an event. */
export function foldedField(reader: Reader, slot: number): unknown {
  const value = reader.fields[slot];
  if (value === null) return null;
  return (reader.folded[slot] ??= isArray(value) ? Array.from(value, foldedTextOf) : foldedTextOf(value));
}
