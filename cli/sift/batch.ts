// What the reader of one part of a file hands to the main thread, a batch at a time.
import type { Sighted } from "../../files/index.ts";
import type { Identified } from "./packing.ts";

/** An event that rules without state have matched. */
export interface Matched {
  /** Packed, if it comes from another thread. */
  found: Identified | string;
  /** Among the part's events, from 1. */
  number: number;
  hasTime: boolean;
  rules: string[];
}

export type Remark = { problem: string; line: number } | { warning: string } | { guessedWord: string };

/** The places of the numbers in the record of an event that rules with state want. */
export const recordFields = {
  /** Minus infinity for an event with no time. */
  ms: 0,
  ns: 1,
  number: 2,
  /** Where its text is, in bytes: in its own file, or if the length is negative, in the batch's `texts`. */
  position: 3,
  length: 4,
  /** Its index in the batch's `fits`. */
  fit: 5,
  /** Where its part of the batch's `keyHashes` starts. */
  keys: 6,
};
export const recordLength = 7;

/** The stages that an event fits. Undefined where the module is too old to tell. */
export type Fit = [rule: number, stage: number][] | undefined;

/** Each array has a buffer of its own, with nothing else in it. */
export interface Kept {
  records: Float64Array;
  fits: Fit[];
  /** As `AddKeyHashes` writes them. */
  keyHashes: Float64Array;
  texts: Uint8Array;
}

export interface PartEnd {
  lines: number;
  skipped: number;
  sighted: Sighted;
  untimed: number;
  evicted: number;
  /** Why the file could not be read on. */
  failure?: string;
}

export interface Batch {
  bytesRead: number;
  matched: Matched[];
  remarks: Remark[];
  kept?: Kept;
  /** A guess at the bytes that `matched` and `remarks` take. */
  weight: number;
  /** Of the file. Only its first part says so, and from its first batch with events on. */
  isNewestFirst: boolean;
  end?: PartEnd;
}

export const transferablesOf = ({ kept }: Batch): ArrayBuffer[] =>
  kept ? [kept.records, kept.keyHashes, kept.texts].map(({ buffer }) => buffer as ArrayBuffer) : [];
