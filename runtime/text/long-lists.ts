// Lists of thousands of patterns, such as indicators. Each pattern is filed under a short piece of its text that few
// others are filed under, so a text meets only the patterns whose piece it holds.
import type { TextTest } from "../values/scalars.ts";
import { foldAt } from "./fold.ts";

const longestPiece = 10;

export interface LongList {
  patterns: readonly string[];
  fits: TextTest<string>;
  hasWildcards: boolean;
  /** By the hash of a piece. Filled on first use. */
  filed: Map<number, string[]> | null;
  /** A bit for each length that some piece has. */
  pieceLengths: number;
}

export function longList(patterns: readonly string[], fits: TextTest<string>, hasWildcards: boolean): LongList {
  return { patterns, fits, hasWildcards, filed: null, pieceLengths: 0 };
}

/** Ignores case, which only adds candidates. Half of a surrogate pair folds only with its other half, so all count alike. */
function extendHash(hash: number, text: string, index: number): number {
  const code = foldAt(text, index);
  return (Math.imul(hash + 1, 0x01000193) ^ (code >= 0xd800 ? 0 : code)) & 0x3fffffff;
}

function filePatterns(list: LongList): Map<number, string[]> {
  const filed = new Map<number, string[]>();
  for (const pattern of list.patterns) {
    const parts = list.hasWildcards ? pattern.split(/[*?]/) : [pattern];
    let best = { hash: 0, length: 0, rivals: Infinity };
    for (const part of parts) {
      const length = Math.min(part.length, longestPiece);
      for (let start = 0; length > 0 && start + length <= part.length; start++) {
        let hash = 0;
        for (let index = start; index < start + length; index++) hash = extendHash(hash, part, index);
        const rivals = filed.get(hash)?.length ?? 0;
        if (rivals < best.rivals || (rivals === best.rivals && length > best.length)) best = { hash, length, rivals };
      }
    }
    list.pieceLengths |= 1 << best.length;
    if (!filed.has(best.hash)) filed.set(best.hash, []);
    filed.get(best.hash)!.push(pattern);
  }
  return filed;
}

function fitsAnyFiled(text: string, fits: TextTest<string>, patterns: string[] | undefined): boolean {
  if (!patterns) return false;
  for (let index = 0; index < patterns.length; index++) if (fits(text, patterns[index]!)) return true;
  return false;
}

export function fitsLongList(text: string, list: LongList): boolean {
  const filed = (list.filed ??= filePatterns(list));
  const { fits, pieceLengths } = list;
  // A long text can hold one piece many times over, and each would have its patterns tried on all of the text again.
  let triesLeft = list.patterns.length;
  for (let start = 0; start < text.length; start++) {
    let hash = 0;
    for (let length = 1; pieceLengths >> length !== 0 && start + length <= text.length; length++) {
      hash = extendHash(hash, text, start + length - 1);
      const patterns = pieceLengths & (1 << length) ? filed.get(hash) : undefined;
      triesLeft -= patterns?.length ?? 0;
      if (triesLeft < 0) return fitsAnyFiled(text, fits, list.patterns as string[]);
      if (fitsAnyFiled(text, fits, patterns)) return true;
    }
  }
  // Patterns with no text of their own are filed under 0.
  return fitsAnyFiled(text, fits, filed.get(0));
}
