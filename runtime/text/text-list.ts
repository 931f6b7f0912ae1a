// The lists of a pack. They respect case: one that ignores it has its texts folded, and is given folded text.
import { isLike } from "./wildcard.ts";

/** A text is in the list if it passes any of these. */
export interface ListedTexts {
  equals?: string[];
  prefix?: string[];
  suffix?: string[];
  contains?: string[];
  wildcard?: string[];
}

/** A pattern as the plain texts between its wildcards. */
interface Pieces {
  head: string;
  middle: string[];
  tail: string;
  leastLength: number;
  /** The last unit of the tail, or -1. It turns most texts away. */
  lastCode: number;
  /** Set where the pattern has a `?`, about which the pieces say too little. */
  whole: string | null;
}

export interface TextList {
  /** A function where the list is long, so that loading a module does not build it. */
  listed: ListedTexts | (() => ListedTexts);
  wholes: Set<string> | null;
  patterns: Pieces[] | null;
}

export function textList(listed: TextList["listed"]): TextList {
  return { listed, wholes: null, patterns: null };
}

export function listedTexts({ listed }: TextList): ListedTexts {
  return typeof listed === "function" ? listed() : listed;
}

function piecesOf(parts: string[], whole: string | null = null): Pieces {
  const tail = parts[parts.length - 1]!;
  const lastCode = tail === "" ? -1 : tail.charCodeAt(tail.length - 1);
  return {
    head: parts[0]!,
    middle: parts.slice(1, -1).filter(Boolean),
    tail,
    leastLength: parts.join("").length,
    lastCode,
    whole,
  };
}

function buildList(list: TextList): Pieces[] {
  const { equals, prefix = [], suffix = [], contains = [], wildcard = [] } = listedTexts(list);
  list.wholes = equals ? new Set(equals) : null;
  return [
    ...prefix.map((text) => piecesOf([text, ""])),
    ...suffix.map((text) => piecesOf(["", text])),
    ...contains.map((text) => piecesOf(["", text, ""])),
    ...wildcard.map((pattern) => piecesOf(pattern.split(/[*?]/), /^[^*]*$|\?/.test(pattern) ? pattern : null)),
  ];
}

function fitsPieces(text: string, { head, middle, tail, whole }: Pieces): boolean {
  if ((tail !== "" && !text.endsWith(tail)) || (head !== "" && !text.startsWith(head))) return false;
  let position = head.length;
  for (let index = 0; index < middle.length; index++) {
    position = text.indexOf(middle[index]!, position);
    if (position < 0) return false;
    position += middle[index]!.length;
  }
  return whole === null ? position + tail.length <= text.length : isLike(text, whole);
}

export function isListed(text: string, list: TextList): boolean {
  const patterns = (list.patterns ??= buildList(list));
  if (list.wholes?.has(text)) return true;
  const lastCode = text === "" ? -1 : text.charCodeAt(text.length - 1);
  for (let index = 0; index < patterns.length; index++) {
    const pattern = patterns[index]!;
    const mayFit = pattern.leastLength <= text.length && (pattern.lastCode < 0 || pattern.lastCode === lastCode);
    if (mayFit && fitsPieces(text, pattern)) return true;
  }
  return false;
}
