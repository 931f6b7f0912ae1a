/** In a shorter word, one other letter most often makes another word: uid and pid, api and app. */
const leastLengthToMisspell = 4;

const withoutMarks = (word: string): string => word.toLowerCase().replace(/[_-]/g, "");

/** Is `written` what a finger or a memory makes of `meant`? */
export function isSlipOf(written: string, meant: string): boolean {
  if (Math.abs(written.length - meant.length) > 2 || written === meant) return false;
  if (withoutMarks(written) === withoutMarks(meant)) return true;
  let start = 0;
  while (written[start] === meant[start]) start++;
  let end = 0;
  while (end < Math.min(written.length, meant.length) - start && written.at(-1 - end) === meant.at(-1 - end)) end++;
  const [put, lost] = [written, meant].map((word) => word.slice(start, word.length - end));
  const isSwap = put.length === 2 && lost === put[1] + put[0];
  const isDoubled = lost === "" && put === written[start - 1];
  if (isSwap || isDoubled || (put === "" && lost.length === 1)) return true;
  // A digit makes a name of its own, as in sha1 and path2.
  return put.length === 1 && lost.length <= 1 && meant.length >= leastLengthToMisspell && !/^\d$/.test(put);
}

/** Also for another form of the word: processes, started, create. */
export function isFormOf(written: string, meant: string): boolean {
  const stemOf = (word: string): string => word.toLowerCase().replace(/(?:ies|y|ure|ion|ing|ed|es|e|s|ful)$/, "");
  return (
    isSlipOf(written, meant) ||
    [written.toLowerCase(), stemOf(written)].some((stem) => stem === meant || stem === stemOf(meant))
  );
}
