import { combine, type Pattern } from "./pattern.ts";

const codeOfZero = "0".charCodeAt(0);
const digits = (first: number, last: number): Pattern => ({
  kind: "set",
  set: [codeOfZero + first, codeOfZero + last],
});

/** The numbers between two of the same width, in that width. */
function fixedWidthRange(low: string, high: string): Pattern {
  const width = low.length;
  if (/^0*$/.test(low) && /^9*$/.test(high)) return { kind: "repeat", part: digits(0, 9), min: width, max: width };
  const first = Number(low[0]);
  const last = Number(high[0]);
  const zeros = "0".repeat(width - 1);
  const nines = "9".repeat(width - 1);
  const branch = (from: number, to: number, restLow: string, restHigh: string): Pattern =>
    combine("sequence", [digits(from, to), fixedWidthRange(restLow, restHigh)]);
  if (first === last) return branch(first, first, low.slice(1), high.slice(1));
  const middle = last - first > 1 ? [branch(first + 1, last - 1, zeros, nines)] : [];
  return combine("either", [
    branch(first, first, low.slice(1), nines),
    ...middle,
    branch(last, last, zeros, high.slice(1)),
  ]);
}

/** Lucene's `<8-12>`. Bounds of one width fix the width; otherwise any number of leading zeros is allowed. */
export function decimalRange(from: string, to: string): Pattern {
  if (BigInt(from) > BigInt(to)) return decimalRange(to, from);
  if (from.length === to.length) return fixedWidthRange(from, to);
  const low = `${BigInt(from)}`;
  const high = `${BigInt(to)}`;
  const widths: Pattern[] = [];
  for (let width = low.length; width <= high.length; width++) {
    widths.push(
      fixedWidthRange(
        width === low.length ? low : "1".padEnd(width, "0"),
        width === high.length ? high : "9".repeat(width),
      ),
    );
  }
  return combine("sequence", [
    { kind: "repeat", part: digits(0, 0), min: 0, max: Infinity },
    combine("either", widths),
  ]);
}
