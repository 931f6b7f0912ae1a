import type { Expression } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import type { Scope } from "./scope.ts";

/** The function that brings saved ids into their normal forms; undefined if none of the values has one. */
export function renamerOf(
  scope: Scope,
  renamer: "renameKeys" | "renameValues",
  values: Expression[],
): Code | undefined {
  const forms = values.map((value) =>
    value.kind === "call" && value.callee.startsWith("normal") ? scope.runtime(value.callee) : null,
  );
  return forms.some(Boolean) ? js`${scope.runtime(renamer)}(${forms})` : undefined;
}
