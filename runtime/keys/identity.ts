import { flattenGraph } from "../values/graph.ts";
import { foldText } from "../text/fold.ts";
import { textOf } from "../values/scalars.ts";

/** A text that is the same for equal values, arrays and objects included. */
export function identityOf(value: unknown): string | null {
  if (typeof value !== "object" || value === null) return textOf(value);
  // No text of a scalar is confused with this, unless it starts with a null character too.
  return `\0${JSON.stringify(flattenGraph(value))}`;
}

export function foldedIdentityOf(value: unknown): string | null {
  const identity = identityOf(value);
  return identity && foldText(identity);
}
