// Which pairs of neighbouring characters a text has, roughly and ignoring case. One pass over the text then spares
// most searches for the parts of a list.
import { roughCodeAt } from "./sample-hash.ts";

/** Stands for a pair of a part that is too short to have one. Every text has it. */
const noPair = 32 * 32;

/** By pair: the `latestMark` of the last text that had it. */
const marksOfPairs = new Uint8Array(noPair + 1);
let latestMark = 0;

function pairAt(part: string, index: number): number {
  return part.length < 2 ? noPair : ((roughCodeAt(part, index) & 31) << 5) | (roughCodeAt(part, index + 1) & 31);
}

/** Two pairs that every text with all these parts has. */
export function pairsOfParts(parts: string[]): [number, number] {
  const longest = parts.reduce((best, part) => (part.length > best.length ? part : best), "");
  return [pairAt(longest, (longest.length - 2) >> 2), pairAt(longest, longest.length - 2)];
}

export function markPairsOf(text: string): void {
  if (latestMark === 0xff) marksOfPairs.fill((latestMark = 0));
  const mark = (marksOfPairs[noPair] = ++latestMark);
  for (let index = 0, pair = 0; index < text.length; index++) {
    pair = ((pair & 31) << 5) | (roughCodeAt(text, index) & 31);
    marksOfPairs[pair] = mark;
  }
}

/** Asks about the text that was marked last. */
export function hasPair(pair: number): boolean {
  return marksOfPairs[pair] === latestMark;
}
