// Most events that fit a stage of a sequence can be part of no match, since another step has no event near them. Such
// an event cannot cancel or displace a match either, as only those within the match's span can.
import type { Description } from "../../runtime/detector/description.ts";
import type { Fit } from "./batch.ts";

export interface Relevance {
  /** Must be told of all events before any is asked about. */
  note(fit: Fit, ms: number): void;
  mayMatter(fit: Fit, ms: number): boolean;
}

/** The stretches of time in which a stage has events are hashed into 2 ** 25 bits. A collision costs only time. */
const hashBits = 25;

function bitOf(rule: number, stage: number, stretch: number): number {
  const hash = Math.imul(rule * 64 + stage + 1, 0x85ebca6b) + (stretch % 2 ** 31);
  return Math.imul(hash, 0x9e3779b1) >>> (32 - hashBits);
}

/** Two times within `maxspan` of each other lie in one stretch, or in neighbours. */
const stretchOf = (ms: number, maxspan: number): number => Math.floor(ms / (maxspan + 1));

export function createRelevance({ reaches = {} }: Description): Relevance {
  const bits = new Uint8Array(2 ** hashBits / 8);
  const isSet = (bit: number): boolean => (bits[bit >> 3] & (1 << (bit & 7))) !== 0;

  function isNearAllSteps(rule: number, ms: number): boolean {
    const [maxspan, , steps] = reaches[rule];
    const stretch = stretchOf(ms, maxspan);
    for (const step of steps) {
      const isNear =
        isSet(bitOf(rule, step, stretch)) ||
        isSet(bitOf(rule, step, stretch - 1)) ||
        isSet(bitOf(rule, step, stretch + 1));
      if (!isNear) return false;
    }
    return true;
  }

  return {
    note(fit, ms) {
      if (!fit || ms === -Infinity) return;
      for (const { 0: rule, 1: stage } of fit) {
        if (!reaches[rule]) continue;
        const bit = bitOf(rule, stage, stretchOf(ms, reaches[rule][0]));
        bits[bit >> 3] |= 1 << (bit & 7);
      }
    },
    mayMatter(fit, ms) {
      if (!fit) return true;
      for (const { 0: rule, 1: stage } of fit) {
        const isOfSequence = stage < reaches[rule]?.[1];
        if (!isOfSequence || (ms > -Infinity && isNearAllSteps(rule, ms))) return true;
      }
      return false;
    },
  };
}
