// Hashes of a few characters of a text, ignoring case, in 30 bits. They only say which texts are worth comparing.
import { foldCodePoint } from "./fold.ts";

/** Half of a surrogate pair folds only with its other half, so all count alike. */
function roughWideCode(code: number): number {
  return (code >= 0xd800 && code <= 0xdfff ? 0 : foldCodePoint(code)) | 32;
}

/** Is the same for characters that fold alike, and for some others. */
export function roughCodeAt(text: string, index: number): number {
  const code = text.charCodeAt(index);
  return code < 128 ? code | 32 : roughWideCode(code);
}

const capitalsToSmall = (32 << 21) | (32 << 14) | (32 << 7) | 32;

function packCodes(first: number, second: number, third: number, fourth: number): number {
  return ((first << 21) ^ (second << 14) ^ (third << 7) ^ fourth) & 0x3fffffff;
}

/** Takes four places, counted back from the end. */
function hashPlaces(text: string, first: number, second: number, third: number, fourth: number): number {
  const { length } = text;
  const a = text.charCodeAt(length - first);
  const b = text.charCodeAt(length - second);
  const c = text.charCodeAt(length - third);
  const d = text.charCodeAt(length - fourth);
  if ((a | b | c | d) < 128) return packCodes(a, b, c, d) | capitalsToSmall;
  return packCodes(roughWideCode(a), roughWideCode(b), roughWideCode(c), roughWideCode(d));
}

/** The lengths of the endings that are looked up. */
export const shortEnding = 4;
export const longEnding = 12;

/** Takes a text of at least `shortEnding` characters. */
export function shortEndingHash(text: string): number {
  return hashPlaces(text, 1, 2, 3, 4);
}

/** Takes a text of at least `longEnding` characters. Names and paths differ most just before their extension. */
export function longEndingHash(text: string): number {
  return hashPlaces(text, 2, 5, 8, 11);
}

/** For a text of at least `longEnding` characters, whose ending has been hashed. */
export function longWholeHash(endingHash: number, length: number): number {
  return (endingHash ^ Math.imul(length, 0x85ebca6b)) & 0x3fffffff;
}

export function wholeHash(text: string): number {
  const { length } = text;
  if (length >= longEnding) return longWholeHash(longEndingHash(text), length);
  if (length === 0) return 0;
  const isName = length > 6;
  return longWholeHash(
    hashPlaces(text, isName ? 2 : 1, isName ? 5 : (length + 1) >> 1, length - (length >> 2), length),
    length,
  );
}
