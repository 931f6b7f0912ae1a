// Most events that fit a stage of a sequence can be part of no match, since another step has no event near them, or none
// with their key. Such an event cannot cancel or displace a match either, as only those of the match's key and span can.
import type { Description } from "../../runtime/detector/description.ts";
import { type Kept, recordFields } from "./batch.ts";
import { isToldByKey, unknownKey } from "./key-hashes.ts";

type Records = Pick<Kept, "records" | "fits" | "keyHashes">;

/** Each takes the place of one event's record. */
export interface Relevance {
  /** Must be told of all events before any is asked about. */
  note(kept: Records, at: number): void;
  mayMatter(kept: Records, at: number): boolean;
}

/** The stretches of time in which a stage has events are hashed into 2 ** 25 bits. A collision costs only time. */
const hashBits = 25;

/** Is marked for every event, whatever its key. */
const someKey = -2;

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

  /** Asks about each stage that the event fits, with each of its keys. */
  function holdsForAny(
    { records, fits, keyHashes }: Records,
    at: number,
    holds: (rule: number, stage: number, keyHash: number, ms: number) => boolean,
  ): boolean {
    const ms = records[at + recordFields.ms];
    let next = records[at + recordFields.keys];
    for (const { 0: rule, 1: stage } of fits[records[at + recordFields.fit]] ?? []) {
      const hasKeys = isToldByKey(reaches[rule], stage);
      for (let left = hasKeys ? keyHashes[next++] : 1; left > 0; left--) {
        if (holds(rule, stage, hasKeys ? keyHashes[next++] : unknownKey, ms)) return true;
      }
    }
    return false;
  }

  function mark(rule: number, stage: number, keyHash: number, ms: number): boolean {
    if (ms === -Infinity || !reaches[rule]?.[2].includes(stage)) return false;
    const stretch = stretchOf(ms, reaches[rule][0]);
    set(bitOf(rule, stage, keyHash, stretch));
    set(bitOf(rule, stage, someKey, stretch));
    return false;
  }

  function mayMatter(rule: number, stage: number, keyHash: number, ms: number): boolean {
    const isOfSequence = stage < reaches[rule]?.[1];
    if (!isOfSequence) return true;
    if (ms === -Infinity) return false;
    const { 0: maxspan, 2: steps } = reaches[rule];
    const stretch = stretchOf(ms, maxspan);
    for (const step of steps) {
      const hasEvent =
        keyHash === unknownKey
          ? isNear(rule, step, someKey, stretch)
          : isNear(rule, step, keyHash, stretch) || isNear(rule, step, unknownKey, stretch);
      if (!hasEvent) return false;
    }
    return true;
  }

  return {
    note: (kept, at) => void holdsForAny(kept, at, mark),
    mayMatter: (kept, at) => !kept.fits[kept.records[at + recordFields.fit]] || holdsForAny(kept, at, mayMatter),
  };
}
