// The lists of a pack. Most are seldom used, and so are not in the processor's cache. A list therefore turns a text
// away by a few numbers that lie together, and folds the text's case only to search in it.
import { addToList, entryAt, type HashTable, hashTableOf } from "../collections/hash-table.ts";
import { isArray } from "../values/fields.ts";
import { textOf } from "../values/scalars.ts";
import { foldText } from "./fold.ts";
import { equalsIgnoringCase } from "./literals.ts";
import { hasPair, markPairsOf, pairsOfParts } from "./pair-filter.ts";
import { fitsEnds, fitsMiddle, type Pieces, piecesOfPattern, plainPieces, spotChecksOf } from "./pattern-pieces.ts";
import { roughCodeAt, wholeHash } from "./sample-hash.ts";
import { isLike } from "./wildcard.ts";

/** A text is in the list if it passes any of these. */
export interface ListedTexts {
  equals?: string[];
  prefix?: string[];
  suffix?: string[];
  contains?: string[];
  wildcard?: string[];
}

export interface TextList {
  /** A function where the list is long, so that loading a module does not build it. */
  listed: ListedTexts | (() => ListedTexts);
  /** Its texts are then folded already. */
  ignoresCase: boolean;
  /** The rest are built on first use. `numbersInRow` for each pattern: its least length, and its spot checks. */
  rows: number[] | null;
  patterns: Pieces[] | null;
  /** Where many patterns fix neither end, they are here instead, and two pairs of each are in `pairs`. */
  floating: Pieces[] | null;
  pairs: number[] | null;
  wholesByHash: HashTable<string[]> | null;
  /** For the whole texts that share a hash with many others. */
  wholeSet: Set<string> | null;
}

const numbersInRow = 5;
const mostWholesInTurn = 6;
const mostFloatingInTurn = 3;
/** A longer text has most pairs. */
const longestTextToMark = 1000;

const isFloating = ({ head, tail, middle, pattern }: Pieces): boolean => !head && !tail && !!middle && pattern === null;

export function textList(listed: TextList["listed"], ignoresCase = false): TextList {
  return {
    listed,
    ignoresCase,
    rows: null,
    patterns: null,
    floating: null,
    pairs: null,
    wholesByHash: null,
    wholeSet: null,
  };
}

export function listIgnoringCase(listed: TextList["listed"]): TextList {
  return textList(listed, true);
}

export function listedTexts({ listed }: TextList): ListedTexts {
  return typeof listed === "function" ? listed() : listed;
}

function buildList(list: TextList): number[] {
  const { equals = [], prefix = [], suffix = [], contains = [], wildcard = [] } = listedTexts(list);
  if (equals.length > mostWholesInTurn) {
    const byHash = new Map<number, string[]>();
    for (const whole of equals) addToList(byHash, wholeHash(whole), whole);
    list.wholesByHash = hashTableOf(byHash);
  }
  list.patterns = [
    ...(list.wholesByHash ? [] : equals.map((text) => plainPieces([text]))),
    ...prefix.map((text) => plainPieces([text, ""])),
    ...suffix.map((text) => plainPieces(["", text])),
    ...wildcard.map(piecesOfPattern),
    ...contains.map((text) => plainPieces(["", text, ""])),
  ];
  const floating = list.patterns.filter(isFloating);
  if (floating.length > mostFloatingInTurn) {
    list.floating = floating;
    list.pairs = floating.flatMap(({ middle }) => pairsOfParts(middle!));
    list.patterns = list.patterns.filter((pieces) => !isFloating(pieces));
  }
  return list.patterns.flatMap((pieces) => [pieces.leastLength, ...spotChecksOf(pieces)]);
}

function isAmongWholes(text: string, list: TextList): boolean {
  const wholes = entryAt(list.wholesByHash!, wholeHash(text));
  if (wholes === undefined) return false;
  if (wholes.length > mostWholesInTurn) {
    return (list.wholeSet ??= new Set(listedTexts(list).equals)).has(list.ignoresCase ? foldText(text) : text);
  }
  for (let index = 0; index < wholes.length; index++) {
    if (list.ignoresCase ? equalsIgnoringCase(text, wholes[index]!) : text === wholes[index]) return true;
  }
  return false;
}

function fitsAnyFloating(text: string, { floating, pairs, ignoresCase }: TextList): boolean {
  const isMarked = text.length <= longestTextToMark;
  if (isMarked) markPairsOf(text);
  let searched = ignoresCase ? null : text;
  for (let index = 0; index < floating!.length; index++) {
    if (isMarked && !(hasPair(pairs![index * 2]!) && hasPair(pairs![index * 2 + 1]!))) continue;
    if (fitsMiddle((searched ??= foldText(text)), floating![index]!)) return true;
  }
  return false;
}

function passesSpotCheck(text: string, offset: number, code: number): boolean {
  return code < 0 || roughCodeAt(text, offset < 0 ? text.length + offset : offset) === code;
}

export function isListed(text: string, list: TextList): boolean {
  const rows = (list.rows ??= buildList(list));
  if (list.wholesByHash !== null && isAmongWholes(text, list)) return true;
  // Where a leading `?` takes two units, all offsets from the start are one out.
  const startsWithPair = rows.length > 0 && text.length > 1 && text.codePointAt(0)! > 0xffff;
  let searched = list.ignoresCase ? null : text;
  for (let row = 0, index = 0; row < rows.length; row += numbersInRow, index++) {
    if (rows[row]! > text.length) continue;
    const mayFit =
      startsWithPair ||
      (passesSpotCheck(text, rows[row + 1]!, rows[row + 2]!) && passesSpotCheck(text, rows[row + 3]!, rows[row + 4]!));
    if (!mayFit) continue;
    const pieces = list.patterns![index]!;
    if (startsWithPair && pieces.pattern !== null) {
      if (isLike((searched ??= foldText(text)), pieces.pattern)) return true;
    } else if (fitsEnds(text, pieces, list.ignoresCase)) {
      if (pieces.middle === null || fitsMiddle((searched ??= foldText(text)), pieces)) return true;
    }
  }
  return list.floating !== null && fitsAnyFloating(text, list);
}

/** Is the text of a field in the list, or that of any of its items? */
export function anyListed(value: unknown, list: TextList): boolean {
  const text = textOf(value);
  if (text !== null) return isListed(text, list);
  if (isArray(value)) for (let index = 0; index < value.length; index++) if (anyListed(value[index], list)) return true;
  return false;
}
