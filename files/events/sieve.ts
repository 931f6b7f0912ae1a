// Passes over the lines of NDJSON that no rule can want, without parsing them. Whatever is in doubt is parsed.
import { isAscii } from "node:buffer";
import type { Need } from "../../runtime/detector/description.ts";
import { mayOpenEnvelope } from "./envelopes.ts";
import { type Gate, gateMaker } from "./gate.ts";
import {
  bytesFoldingToAscii,
  chooseWindows,
  keyAsWritten,
  type Needle,
  needleOf,
  otherSpellings,
  shortestText,
  testOf,
  timeTestOf,
} from "./needles.ts";

/** What the sieves of one thread look for. They share it, since choosing takes time. */
export interface Sought {
  /** An event fits a unit only if it meets all its needs. */
  units: Needle[][];
  createGate(windows: string[]): Gate;
  search?: { gate: Gate; keys: string[]; keyTest: RegExp };
}

/** Undefined if some unit could fit any line. */
export function soughtFor(needs: Need[][]): Sought | undefined {
  const units = needs.map((ofUnit) => ofUnit.flatMap((need) => needleOf(need) ?? []));
  const createGate = units.every((needles) => needles.length > 0) ? gateMaker() : undefined;
  return createGate && { units, createGate };
}

export interface SieveOptions {
  sought: Sought;
  /** The key of the time, if events without one must be counted. */
  timeKey?: string;
  /** The keys that no event has had yet, or undefined while every event must be seen. */
  awaitedKeys(): string[] | undefined;
}

export interface Sieve {
  /** Starts on a block of whole lines. */
  turnTo(block: Buffer): void;
  /** True for a line that is one event, and of no use. Lines are asked about in order. */
  skips(start: number, end: number): boolean;
  /** Is told of each line that was parsed, and whether it was one event and nothing else. */
  learn(start: number, isLoneEvent: boolean): void;
  /** It is skipping lines, or has yet to see its first. */
  isAtWork(): boolean;
  skipped: number;
}

const maxOpenings = 32;
const longestOpening = 64;
const opening = /^\{ ?"([^"\\\n]+)"/;
const closeObject = "}".charCodeAt(0);
const carriageReturn = "\r".charCodeAt(0);
/** Whether the sieve pays, and whether it seeks the best texts, is judged after so many lines. */
const linesToJudge = 4000;
const mostShareParsed = 0.6;
const mostShareOfFalseFinds = 0.05;
const blocksToRest = 50;

function startsWith(block: Buffer, start: number, bytes: Buffer): boolean {
  for (let index = 0; index < bytes.length; index++) if (block[start + index] !== bytes[index]) return false;
  return true;
}

/** One serves one part of a file. */
export function createSieve({ sought, timeKey, awaitedKeys }: SieveOptions): Sieve {
  const { units, createGate } = sought;
  /** How lines that were one event each began. An envelope, a bulk action or a damaged line begins otherwise. */
  const openings: Buffer[] = [];
  const timeTest = timeKey === undefined ? undefined : timeTestOf(timeKey);
  let block: Buffer = Buffer.alloc(0);
  /** Where the gate has found something in the block, from the last. Undefined where all lines are suspect. */
  let places: number[] | undefined;
  let isActive = false;
  let blocks = 0;
  let followsEvent = false;
  let restingFor = 0;
  let tally = { lines: 0, parsed: 0, falseFinds: 0 };

  const textAt = (start: number, end: number): string => block.toString("latin1", start, end);

  /** Which lines are parsed is for this alone to say, so it does not depend on what the gate looks for. */
  function mayFit(line: string): boolean {
    const { keys, keyTest } = sought.search!;
    const isAwaited = keys.length > 0 && keyTest.test(line);
    return (
      units.some((needles) => needles.every(({ test }) => test.test(line))) || isAwaited || otherSpellings.test(line)
    );
  }

  function hasKnownOpening(start: number): boolean {
    for (let index = 0; index < openings.length; index++) if (startsWith(block, start, openings[index])) return true;
    return false;
  }

  function looksLikeEvent(start: number, end: number): boolean {
    const last = block[end - 1] === carriageReturn ? end - 2 : end - 1;
    if (block[last] !== closeObject || !hasKnownOpening(start)) return false;
    // The time most often comes first.
    return !timeTest || timeTest(textAt(start, Math.min(start + longestOpening, end))) || timeTest(textAt(start, end));
  }

  function isSuspect(end: number): boolean {
    if (!places) return true;
    const before = places.length;
    while (places.length > 0 && places[places.length - 1] < end) places.pop();
    return places.length < before;
  }

  /** Gives true if the gate should look for other texts. */
  function judge(): boolean {
    const { lines, parsed, falseFinds } = tally;
    restingFor = Math.max(restingFor - 1, 0);
    if (lines < linesToJudge) return false;
    if (parsed > lines * mostShareParsed) restingFor = blocksToRest;
    tally = { lines: 0, parsed: 0, falseFinds: 0 };
    return falseFinds > lines * mostShareOfFalseFinds;
  }

  const sieve: Sieve = {
    skipped: 0,
    isAtWork: () => isActive || blocks === 1,
    turnTo(next) {
      block = next;
      blocks++;
      if (judge()) sought.search = undefined;
      const keys = openings.length > 0 && restingFor === 0 ? awaitedKeys()?.map(keyAsWritten) : undefined;
      isActive = !!keys?.every(({ length }) => length >= shortestText);
      if (!keys || !isActive) return;
      if (!sought.search || `${sought.search.keys}` !== `${keys}`) {
        sought.search = { gate: createGate(chooseWindows(units, keys, block)), keys, keyTest: testOf(keys) };
      }
      const hasOddLetter = !isAscii(block) && bytesFoldingToAscii.some((bytes) => block.includes(bytes));
      places = hasOddLetter ? undefined : sought.search.gate(block).reverse();
    },
    skips(start, end) {
      if (!isActive) return false;
      tally.lines++;
      const isFound = isSuspect(end);
      if (!followsEvent || !looksLikeEvent(start, end) || (isFound && mayFit(textAt(start, end)))) {
        tally.parsed++;
        return false;
      }
      if (isFound) tally.falseFinds++;
      sieve.skipped++;
      return true;
    },
    learn(start, isLoneEvent) {
      followsEvent = isLoneEvent;
      if (!isLoneEvent || openings.length >= maxOpenings || hasKnownOpening(start)) return;
      const [begun, key] = opening.exec(textAt(start, start + longestOpening)) ?? [];
      if (begun && !mayOpenEnvelope(key!)) openings.push(Buffer.from(begun, "latin1"));
    },
  };
  return sieve;
}
