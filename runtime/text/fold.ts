/** Filled as characters are met. It spares the strings that `toLowerCase` makes. */
const foldedCodePoints: number[] = [];

/** Unicode's simple case folding: one character to one, so that positions in the text stay as they are. */
export function foldCodePoint(code: number): number {
  if (foldedCodePoints[code]) return foldedCodePoints[code];
  let character = String.fromCodePoint(code);
  const upper = character.toUpperCase();
  // The dotless i has I as its capital, but is another letter than i.
  if (upper.length === character.length && code !== 0x131) character = upper;
  const lower = character.toLowerCase();
  return (foldedCodePoints[code] = (lower.length === character.length ? lower : character).codePointAt(0)!);
}

const lastAscii = 0x7f;
const capitalA = 0x41;
const capitalZ = 0x5a;
const toLowerCase = 0x20;

/** The UTF-16 unit that the folded text would have at this index. */
export function foldAt(text: string, index: number): number {
  const code = text.charCodeAt(index);
  return code > lastAscii
    ? foldWideUnit(text, index, code)
    : code >= capitalA && code <= capitalZ
      ? code + toLowerCase
      : code;
}

function foldWideUnit(text: string, index: number, code: number): number {
  const isLowSurrogate = code >= 0xdc00 && code <= 0xdfff;
  if (!isLowSurrogate) return foldCodePoint(code);
  // Both cases of a letter beyond U+FFFF share their first unit, so only the second changes.
  const pair = text.codePointAt(index - 1)!;
  return pair > 0xffff ? 0xdc00 | (foldCodePoint(pair) & 0x3ff) : code;
}

const beyondLatin1 = /[^\0-\xff]/;
const microSign = "\xb5";

export function foldText(text: string): string {
  // An engine knows at once that a text is all Latin-1, where lower case is the folded form of all but one letter.
  if (!beyondLatin1.test(text) && !text.includes(microSign)) return text.toLowerCase();
  return text.replace(/[A-Z]|[^\0-\x7f]/gu, (character) =>
    String.fromCodePoint(foldCodePoint(character.codePointAt(0)!)),
  );
}

/** Hashes the folded text into 30 bits, which engines hold without allocating. */
export function hashFolded(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + foldAt(text, index)) | 0;
  return hash & 0x3fffffff;
}
