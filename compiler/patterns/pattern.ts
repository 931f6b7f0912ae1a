import { Problem, type Span } from "../diagnostics/problem.ts";

/** Code points as sorted, disjoint pairs of first and last. */
export type CodeSet = number[];

/** Where a position stands in the text. Only Python's syntax has these. */
export type Boundary = "start" | "end" | "lineEnd" | "word" | "notWord";

/** A regular language. When case is ignored, its sets hold folded characters. */
export type Pattern =
  | { kind: "set"; set: CodeSet }
  | { kind: "sequence" | "either" | "both"; parts: Pattern[] }
  | { kind: "repeat"; part: Pattern; min: number; max: number }
  | { kind: "complement"; part: Pattern }
  | { kind: "boundary"; boundary: Boundary };

export const maxCodePoint = 0x10ffff;
export const anyCharacter: Pattern = { kind: "set", set: [0, maxCodePoint] };
export const anyString: Pattern = { kind: "repeat", part: anyCharacter, min: 0, max: Infinity };

export function combine(kind: "sequence" | "either" | "both", parts: Pattern[]): Pattern {
  return parts.length === 1 ? parts[0] : { kind, parts };
}

/** Thrown with the reason why a pattern is invalid or too large. */
export class PatternError extends Error {}

export function withPatternErrorsAt<T>(span: Span, build: () => T): T {
  try {
    return build();
  } catch (error) {
    throw error instanceof PatternError ? new Problem("invalid-regex", span, error.message) : error;
  }
}
