import { flattenGraph } from "../values/graph.ts";
import { foldText } from "../text/fold.ts";
import { equal } from "../values/compare.ts";
import { isNumeric, textOf } from "../values/scalars.ts";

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

/** Endgame's equality of two values that are not literals, to which an array is one value. */
export function equalAsWholes(left: unknown, right: unknown): boolean | null {
  return isNumeric(left) || isNumeric(right)
    ? equal(left, right)
    : equal(foldedIdentityOf(left), foldedIdentityOf(right));
}
