import { foldCodePoint } from "../../runtime/text/fold.ts";
import { type CodeSet, combine, maxCodePoint, type Pattern } from "./pattern.ts";

export function rangesOf(set: CodeSet): [first: number, last: number][] {
  return Array.from({ length: set.length / 2 }, (_, index) => [set[index * 2], set[index * 2 + 1]]);
}

/** Sorts and merges pairs that may overlap. */
export function normalizeSet(pairs: number[]): CodeSet {
  const merged: CodeSet = [];
  for (const [first, last] of rangesOf(pairs).sort(([left], [right]) => left - right)) {
    if (merged.length > 0 && first <= merged.at(-1)! + 1) merged.push(Math.max(merged.pop()!, last));
    else merged.push(first, last);
  }
  return merged;
}

export function invertSet(set: CodeSet): CodeSet {
  const gaps = [0, ...set.map((code, index) => (index % 2 === 0 ? code - 1 : code + 1)), maxCodePoint];
  return rangesOf(gaps).flatMap(([first, last]) => (first <= last ? [first, last] : []));
}

export function intersectSets(left: CodeSet, right: CodeSet): CodeSet {
  return invertSet(normalizeSet([...invertSet(left), ...invertSet(right)]));
}

/** No character past Unicode's second plane has a case. */
const lastCasedCodePoint = 0x1ffff;

/** Adds the folded form of each member, which is the form in which the automaton reads text. */
export function foldSet(set: CodeSet): CodeSet {
  const pairs = [...set];
  for (const [first, last] of rangesOf(set)) {
    for (let code = first; code <= Math.min(last, lastCasedCodePoint); code++) {
      const folded = foldCodePoint(code);
      if (folded < first || folded > last) pairs.push(folded, folded);
    }
  }
  return normalizeSet(pairs);
}

const range = (first: string, last = first): CodeSet => [first.charCodeAt(0), last.charCodeAt(0)];

export const asciiClasses: Record<string, CodeSet> = {
  d: range("0", "9"),
  w: [...range("0", "9"), ...range("A", "Z"), ...range("_"), ...range("a", "z")],
  s: [...range("\t", "\r"), ...range(" ")],
};

/** `\d`, `\w`, `\s` and their capitals. */
export function escapedClass(letter: string): CodeSet | undefined {
  if (!/^[dws]$/i.test(letter)) return undefined;
  return asciiClasses[letter] ?? invertSet(asciiClasses[letter.toLowerCase()]);
}

export function literalPattern(text: string, ignoreCase: boolean): Pattern {
  const codes = [...text].map((character) => character.codePointAt(0)!);
  const parts = (ignoreCase ? codes.map(foldCodePoint) : codes).map((code): Pattern => ({
    kind: "set",
    set: [code, code],
  }));
  return combine("sequence", parts);
}
