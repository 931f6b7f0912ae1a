// Tests of a text against literals. Those that ignore case take the literal already folded.
import { anyText, type TextTest } from "../values/scalars.ts";
import { foldAt, hashFolded } from "./fold.ts";

export function equals(text: string, literal: string): boolean {
  return text === literal;
}

export function startsWith(text: string, prefix: string): boolean {
  return text.startsWith(prefix);
}

export function endsWith(text: string, suffix: string): boolean {
  return text.endsWith(suffix);
}

export function contains(text: string, part: string): boolean {
  return text.includes(part);
}

/** Only ever given alternatives of plain text, which cannot backtrack badly. */
export function fitsRegExp(text: string, pattern: RegExp): boolean {
  return pattern.test(text);
}

export function hasFoldedAt(text: string, start: number, literal: string): boolean {
  for (let index = 0; index < literal.length; index++) {
    if (foldAt(text, start + index) !== literal.charCodeAt(index)) return false;
  }
  return true;
}

export function equalsIgnoringCase(text: string, literal: string): boolean {
  return text.length === literal.length && hasFoldedAt(text, 0, literal);
}

export function hasTextIgnoringCase(value: unknown, literal: string): boolean {
  return typeof value === "string" ? equalsIgnoringCase(value, literal) : anyText(value, equalsIgnoringCase, literal);
}

export function startsWithIgnoringCase(text: string, prefix: string): boolean {
  return text.length >= prefix.length && hasFoldedAt(text, 0, prefix);
}

export function endsWithIgnoringCase(text: string, suffix: string): boolean {
  return text.length >= suffix.length && hasFoldedAt(text, text.length - suffix.length, suffix);
}

export function containsIgnoringCase(text: string, part: string): boolean {
  for (let start = 0; start <= text.length - part.length; start++) if (hasFoldedAt(text, start, part)) return true;
  return false;
}

export function anyOf(text: string, test: TextTest<string>, literals: readonly string[]): boolean {
  for (let index = 0; index < literals.length; index++) if (test(text, literals[index]!)) return true;
  return false;
}

export function isIn(text: string, literals: ReadonlySet<string>): boolean {
  return literals.has(text);
}

/** A set that is looked up by a hash of the folded text, so that the folded text need not be made. */
export interface FoldedSet {
  literals: readonly string[];
  longest: number;
  byHash: Map<number, string[]> | null;
}

export function foldedSet(literals: readonly string[]): FoldedSet {
  return { literals, longest: 0, byHash: null };
}

function fillFoldedSet(set: FoldedSet): Map<number, string[]> {
  const byHash = new Map<number, string[]>();
  for (const literal of set.literals) {
    const hash = hashFolded(literal);
    byHash.set(hash, [...(byHash.get(hash) ?? []), literal]);
    set.longest = Math.max(set.longest, literal.length);
  }
  return byHash;
}

export function isInIgnoringCase(text: string, set: FoldedSet): boolean {
  const byHash = (set.byHash ??= fillFoldedSet(set));
  const bucket = text.length <= set.longest && byHash.get(hashFolded(text));
  return !!bucket && anyOf(text, equalsIgnoringCase, bucket);
}
