import { literalPatternOf } from "../../ir/build.ts";
import type { TextPattern } from "../../ir/expression.ts";
import { literalPattern } from "../../patterns/code-set.ts";
import { anyString, combine } from "../../patterns/pattern.ts";
import { compileRegex } from "../../patterns/regex.ts";

/** Endgame's wildcards, which ignore case, and in which `?` is itself. */
export function starPattern(text: string): TextPattern {
  if (!text.includes("?")) return literalPatternOf("wildcard", text, true);
  const parts = text
    .split("*")
    .flatMap((part, index) => [...(index > 0 ? [anyString] : []), literalPattern(part, true)]);
  return { kind: "regex", regex: compileRegex(combine("sequence", parts), true) };
}
