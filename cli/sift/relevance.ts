// Most events that fit a stage of a sequence can be part of no match, since another step has no event near them, or none
// with their key. Such an event cannot cancel or displace a match either, as only those of the match's key and span can.
import type { Description } from "../../runtime/detector/description.ts";
import { type Fit, type Kept, recordFields, recordLength } from "./batch.ts";
import { isToldByKey, unknownKey } from "./key-hashes.ts";

type Records = Pick<Kept, "records" | "fits" | "keyHashes">;

export interface Relevance {
  /** Must be told of all events before any is asked about. */
  note(kept: Records): void;
  /** Gives the places of those records. */
  thoseThatMayMatter(kept: Records): number[];
}

/** The stretches of time in which a stage has events are hashed into 2 ** 25 bits. A collision costs only time. */
const hashBits = 25;

/** Is marked for every event, whatever its key. */
const someKey = -2;
/** Likewise, and whatever its time. */
const someTime = -3;

function bitOf(rule: number, stage: number, keyHash: number, stretch: number): number {
  const hash = Math.imul(rule * 64 + stage + 1, 0x85ebca6b) + Math.imul(keyHash, 0xc2b2ae35) + (stretch % 2 ** 31);
  return Math.imul(hash, 0x9e3779b1) >>> (32 - hashBits);
}

/** Two times within `maxspan` of each other lie in one stretch, or in neighbours. */
const stretchOf = (ms: number, maxspan: number): number => Math.floor(ms / (maxspan + 1));

export function createRelevance({ reaches = {} }: Description): Relevance {
  const bits = new Uint8Array(2 ** hashBits / 8);
  const isSet = (bit: number): boolean => (bits[bit >> 3] & (1 << (bit & 7))) !== 0;

  function set(bit: number): void {
    bits[bit >> 3] |= 1 << (bit & 7);
  }

  const isNear = (rule: number, step: number, keyHash: number, stretch: number): boolean =>
    isSet(bitOf(rule, step, keyHash, stretch)) ||
    isSet(bitOf(rule, step, keyHash, stretch - 1)) ||
    isSet(bitOf(rule, step, keyHash, stretch + 1));

  /** For the records whose fit is wanted, visits each stage that the event fits, with each of its keys. */
  function forEachKey(
    { records, fits, keyHashes }: Records,
    isWanted: (fit: Fit) => boolean,
    visit: (rule: number, stage: number, keyHash: number, ms: number, at: number) => void,
  ): void {
    const wanted = fits.map((fit) => (isWanted(fit) ? fit : undefined));
    for (let at = 0; at < records.length; at += recordLength) {
      const fit = wanted[records[at + recordFields.fit]];
      if (!fit) continue;
      let next = records[at + recordFields.keys];
      for (const { 0: rule, 1: stage } of fit) {
        const hasKeys = isToldByKey(reaches[rule], stage);
        for (let left = hasKeys ? keyHashes[next++] : 1; left > 0; left--) {
          visit(rule, stage, hasKeys ? keyHashes[next++] : unknownKey, records[at + recordFields.ms], at);
        }
      }
    }
  }

  const isStep = (rule: number, stage: number): boolean => !!reaches[rule]?.[2].includes(stage);
  const isOfSequence = (rule: number, stage: number): boolean => stage < reaches[rule]?.[1];
  const hasAllSteps = (rule: number): boolean =>
    reaches[rule][2].every((step) => isSet(bitOf(rule, step, someTime, 0)));

  function mark(rule: number, stage: number, keyHash: number, ms: number): void {
    if (ms === -Infinity || !isStep(rule, stage)) return;
    const stretch = stretchOf(ms, reaches[rule][0]);
    set(bitOf(rule, stage, keyHash, stretch));
    set(bitOf(rule, stage, someKey, stretch));
    set(bitOf(rule, stage, someTime, 0));
  }

  function mayMatter(rule: number, stage: number, keyHash: number, ms: number): boolean {
    if (!isOfSequence(rule, stage)) return true;
    if (ms === -Infinity) return false;
    const { 0: maxspan, 2: steps } = reaches[rule];
    const stretch = stretchOf(ms, maxspan);
    for (const step of steps) {
      if (!isNear(rule, step, someKey, stretch)) return false;
      if (keyHash === unknownKey) continue;
      if (!isNear(rule, step, keyHash, stretch) && !isNear(rule, step, unknownKey, stretch)) return false;
    }
    return true;
  }

  return {
    note: (kept) => forEachKey(kept, (fit) => !!fit?.some(([rule, stage]) => isStep(rule, stage)), mark),
    thoseThatMayMatter(kept) {
      const { records, fits } = kept;
      if (fits.includes(undefined)) {
        return Array.from({ length: records.length / recordLength }, (_, index) => index * recordLength);
      }
      const places: number[] = [];
      forEachKey(
        kept,
        (fit) => fit!.some(([rule, stage]) => !isOfSequence(rule, stage) || hasAllSteps(rule)),
        (rule, stage, keyHash, ms, at) => {
          if (places.at(-1) !== at && mayMatter(rule, stage, keyHash, ms)) places.push(at);
        },
      );
      return places;
    },
  };
}
