// A pattern as the plain texts between its wildcards.
import { hasFoldedAt } from "./literals.ts";
import { roughCodeAt } from "./sample-hash.ts";
import { isLike } from "./wildcard.ts";

export interface Pieces {
  /** 1 if the pattern starts with `?`, as a path with any drive does. */
  headStart: number;
  head: string;
  /** Null if the two ends say all. */
  middle: string[] | null;
  tail: string;
  /** In UTF-16 units. */
  leastLength: number;
  /** It has no wildcard but perhaps the leading `?`. Its text is then the tail. */
  isWhole: boolean;
  /** The pattern as it is written, if it has a `?`. */
  pattern: string | null;
  hasInnerAnyOne: boolean;
}

/** Takes the texts around each `*`. */
export function plainPieces(parts: string[]): Pieces {
  const middle = parts.slice(1, -1).filter(Boolean);
  return {
    headStart: 0,
    head: parts.length > 1 ? parts[0]! : "",
    middle: middle.length > 0 ? middle : null,
    tail: parts[parts.length - 1]!,
    leastLength: parts.join("").length,
    isWhole: parts.length === 1,
    pattern: null,
    hasInnerAnyOne: false,
  };
}

export function piecesOfPattern(pattern: string): Pieces {
  const headStart = pattern.startsWith("?") ? 1 : 0;
  const pieces = plainPieces(pattern.slice(headStart).split(/[*?]/));
  pieces.headStart = headStart;
  pieces.leastLength += headStart;
  pieces.pattern = pattern.includes("?") ? pattern : null;
  pieces.hasInnerAnyOne = pattern.includes("?", headStart);
  if (pieces.hasInnerAnyOne) pieces.middle ??= [];
  return pieces;
}

/**
 * Two characters that every match has, each as an offset and a rough code. A negative offset counts from the end, and
 * a negative code checks nothing. They keep clear of extensions and closing slashes, which many patterns share.
 */
export function spotChecksOf({ headStart, head, tail }: Pieces): number[] {
  const inTail = (back: number): number[] => [-back, roughCodeAt(tail, tail.length - back)];
  const inHead = (index: number): number[] => [headStart + index, roughCodeAt(head, index)];
  const checks = [
    ...(tail.length > 4 ? inTail(5) : []),
    ...(head.length > 1 ? inHead(head.length - 2) : []),
    ...(tail.length > 6 ? inTail(7) : []),
    ...(tail.length > 0 ? inTail(1) : []),
    ...(head.length > 0 ? inHead(head.length >> 1) : []),
  ];
  return [...checks, 0, -1, 0, -1].slice(0, 4);
}

function hasPieceAt(text: string, start: number, piece: string, ignoresCase: boolean): boolean {
  return ignoresCase ? hasFoldedAt(text, start, piece) : text.startsWith(piece, start);
}

/** Takes a text of at least the least length. */
export function fitsEnds(text: string, pieces: Pieces, ignoresCase: boolean): boolean {
  const { headStart, head, tail, isWhole, leastLength } = pieces;
  if (isWhole && text.length !== leastLength) return false;
  return (
    hasPieceAt(text, text.length - tail.length, tail, ignoresCase) && hasPieceAt(text, headStart, head, ignoresCase)
  );
}

/** Takes a text whose ends fit, folded if the pattern is. */
export function fitsMiddle(text: string, { headStart, head, middle, tail, pattern, hasInnerAnyOne }: Pieces): boolean {
  let position = headStart + head.length;
  for (let index = 0; index < middle!.length; index++) {
    position = text.indexOf(middle![index]!, position);
    if (position < 0) return false;
    position += middle![index]!.length;
  }
  return hasInnerAnyOne ? isLike(text, pattern!) : position + tail.length <= text.length;
}
