// A rule's texts as JSON writes them, and the choice of those that are rarest in a sample of the input.
import type { Need } from "../../runtime/detector/description.ts";
import { windowLength } from "./gate.ts";

/** One need of a unit, for lines that are given with a character for each byte. */
export interface Needle {
  /** A line that meets the need holds one of these, in some case. */
  texts: string[];
  /** The same, and closer. */
  test: RegExp;
  /** How often the texts were found in the samples. */
  count: number;
}

/** A shorter text is in nearly every line. */
export const shortestText = 3;

/** The only letters beyond ASCII that fold to ASCII: the long s and the Kelvin sign. */
const foldingToAscii = ["\u017f", "\u212a"];
const startsOfEscapes = ["\\u00", "\\u017f", "\\u212a"];
export const bytesFoldingToAscii = foldingToAscii.map((letter) => Buffer.from(letter));

/** A line with one of these could spell any text otherwise. */
export const otherSpellings = /\\u(?:00[2-6][\da-f]|007[\da-e]|017f|212a)|\xc5\xbf|\xe2\x84\xaa/i;

/** A slash may be escaped or not, and what is not printable ASCII has many spellings. */
const spelledInManyWays = /[^ -~]|\//;

const asWritten = (text: string): string => JSON.stringify(text).slice(1, -1).toLowerCase();
const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export const testOf = (texts: string[]): RegExp => new RegExp(texts.map(escaped).join("|"), "i");

/** Only its end, since it may be the last name of a dotted key. */
export const keyAsWritten = (key: string): string => `${asWritten(key.split(spelledInManyWays).at(-1)!)}"`;

const longestSurePart = (text: string): string =>
  text.split(spelledInManyWays).reduce((most, part) => (part.length > most.length ? part : most));

/** Undefined if a text is too short to be looked for. */
export function needleOf(need: Need): Needle | undefined {
  const literals = need.flatMap((text) => (typeof text === "string" ? asWritten(longestSurePart(text)) : []));
  const keys = need.flatMap((text) => (typeof text === "string" ? [] : keyAsWritten(text[0])));
  // Only a whole number, written plainly, is sure to show its digits.
  const unusualNumbers = keys.map((key) => String.raw`${escaped(key)}\s*:(?!\s*"?-?\d{1,15}"?\s*[,}])`);
  const texts = [...literals, ...keys];
  if (texts.some(({ length }) => length < shortestText)) return undefined;
  return { texts, test: new RegExp([...literals.map(escaped), ...unusualNumbers].join("|"), "i"), count: 0 };
}

/** The 29th of February is left to the reader of times. */
const sureDay = String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const sureClock = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:0\d|1[0-4]):?[0-5]\d)?`;
const sureTime = String.raw`"\d{4}-(?:${sureDay})[T ]${sureClock}"|"?\d{10,19}(?:\.\d+)?"?\s*[,}]`;

/** Gives a test of whether the first such key in a line has a time that is sure to be read. */
export function timeTestOf(key: string): (line: string) => boolean {
  const written = JSON.stringify(key).slice(1);
  const value = new RegExp(String.raw`\s*:\s*(?:${sureTime})`, "y");
  return (line) => {
    const at = line.indexOf(written);
    value.lastIndex = at + written.length;
    return at >= 0 && value.test(line);
  };
}

function countIn(sample: string, text: string): number {
  let count = 0;
  for (let at = sample.indexOf(text); at >= 0; at = sample.indexOf(text, at + 1)) count++;
  return count;
}

/** Longer texts are judged by their starts. */
const mostWindowsTried = 24;
const sampleBytes = 32 * 1024;

function rarestWindow(sample: string, text: string): string {
  if (text.length <= windowLength) return text;
  const starts = Math.min(text.length - windowLength + 1, mostWindowsTried);
  const windows = Array.from({ length: starts }, (_, start) => text.slice(start, start + windowLength));
  // Where the sample has none of the windows, their halves still tell which is likelier.
  const costs = windows.map(
    (window) => countIn(sample, window) * 50 + countIn(sample, window.slice(0, 3)) + countIn(sample, window.slice(-3)),
  );
  return windows[costs.indexOf(Math.min(...costs))];
}

/** For a gate: a window of each text in the rarest need of each unit, and of each of `others`. */
export function chooseWindows(units: Needle[][], others: string[], block: Buffer): string[] {
  const sample = block.toString("latin1", 0, sampleBytes).toLowerCase();
  for (const needle of units.flat()) for (const text of needle.texts) needle.count += countIn(sample, text);
  const rarest = units.map((needles) => needles.reduce((best, next) => (next.count < best.count ? next : best)));
  const texts = new Set([...rarest.flatMap((needle) => needle.texts), ...others]);
  return [...[...texts].map((text) => rarestWindow(sample, text)), ...startsOfEscapes];
}
