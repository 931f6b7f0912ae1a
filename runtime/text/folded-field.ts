import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { foldText } from "./fold.ts";

function foldedTextOf(value: unknown): string | null {
  const text = textOf(value);
  return text === null ? null : foldText(text);
}

/** A loop, since `Array.from` takes several times as long and `map` would keep a subclass. */
function foldedItems(values: unknown[]): (string | null)[] {
  const folded = [];
  for (let index = 0; index < values.length; index++) folded.push(foldedTextOf(values[index]));
  return folded;
}

/** A field's text in lower case, or that of each of its items. It is made at most once an event. */
export function foldedField(reader: Reader, slot: number): unknown {
  const value = reader.fields[slot];
  if (value === null) return null;
  return (reader.folded[slot] ??= isArray(value) ? foldedItems(value) : foldedTextOf(value));
}
