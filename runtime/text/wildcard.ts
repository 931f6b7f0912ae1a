import { foldAt } from "./fold.ts";

const anyRun = 42; // *
const anyOne = 63; // ?

/** Only the latest `*` is ever retried, so the work is linear in the text. */
function fitsPattern(text: string, pattern: string, ignoreCase: boolean): boolean {
  // Paths mostly differ at the end, which settles many a pattern at once.
  const last = pattern.charCodeAt(pattern.length - 1);
  if (last > anyRun && last !== anyOne && text.length > 0) {
    if (last !== (ignoreCase ? foldAt(text, text.length - 1) : text.charCodeAt(text.length - 1))) return false;
  }
  let position = 0;
  let retryPosition = -1;
  let retryIndex = 0;
  for (let index = 0; index < text.length;) {
    const wanted = position < pattern.length ? pattern.charCodeAt(position) : -1;
    position++;
    if (wanted === anyRun) {
      if (position === pattern.length) return true;
      retryPosition = position;
      retryIndex = index;
    } else if (wanted === anyOne) {
      index += text.codePointAt(index)! > 0xffff ? 2 : 1;
    } else if (wanted === (ignoreCase ? foldAt(text, index) : text.charCodeAt(index))) {
      index++;
    } else if (retryPosition < 0) {
      return false;
    } else {
      position = retryPosition;
      index = ++retryIndex;
    }
  }
  while (position < pattern.length && pattern.charCodeAt(position) === anyRun) position++;
  return position === pattern.length;
}

export function isLike(text: string, pattern: string): boolean {
  return fitsPattern(text, pattern, false);
}

export function isLikeIgnoringCase(text: string, foldedPattern: string): boolean {
  return fitsPattern(text, foldedPattern, true);
}
