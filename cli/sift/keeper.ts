import type { Unit } from "../../runtime/detector/program.ts";
import type { Instant } from "../../runtime/time/instant.ts";
import { type Fit, type Kept, recordFields, recordLength } from "./batch.ts";
import type { AddKeyHashes } from "./key-hashes.ts";

/** A node of a tree of the lists of units met, which gives each list a number without making a key of it. */
interface FitNode {
  index: number;
  next: Map<Unit, FitNode>;
}

/** Gathers the records of one batch after another. */
export interface Keeper {
  /** The place is that of the event's line in its file. */
  keep(time: Instant | null, number: number, units: Unit[] | undefined, position: number, length: number): void;
  keepPacked(time: Instant | null, number: number, units: Unit[] | undefined, text: string): void;
  textBytes(): number;
  takeBatch(): Kept | undefined;
}

const createNode = (): FitNode => ({ index: -1, next: new Map() });

export function createKeeper(addKeys: AddKeyHashes): Keeper {
  let records = new Float64Array(recordLength);
  let recordsEnd = 0;
  let keyHashes: number[] = [];
  let fits: Fit[] = [];
  let root = createNode();
  let texts = Buffer.allocUnsafeSlow(0);
  let textBytes = 0;

  function indexOf(units: Unit[] | undefined): number {
    let node = root;
    for (const unit of units ?? []) node = node.next.get(unit) ?? node.next.set(unit, createNode()).get(unit)!;
    if (node.index < 0) node.index = fits.push(units?.map(([, rule, stage]) => [rule, stage])) - 1;
    return node.index;
  }

  const keep: Keeper["keep"] = (time, number, units, position, length) => {
    if (recordsEnd === records.length) {
      const larger = new Float64Array(recordsEnd * 2);
      larger.set(records);
      records = larger;
    }
    records[recordsEnd + recordFields.ms] = time ? time.ms : -Infinity;
    records[recordsEnd + recordFields.ns] = time ? time.ns : 0;
    records[recordsEnd + recordFields.number] = number;
    records[recordsEnd + recordFields.position] = position;
    records[recordsEnd + recordFields.length] = length;
    records[recordsEnd + recordFields.fit] = indexOf(units);
    records[recordsEnd + recordFields.keys] = keyHashes.length;
    recordsEnd += recordLength;
    if (units) addKeys(keyHashes, units);
  };

  return {
    keep,
    keepPacked(time, number, units, text) {
      const mostBytes = textBytes + text.length * 3;
      if (mostBytes > texts.length) {
        const larger = Buffer.allocUnsafeSlow(mostBytes * 2);
        texts.copy(larger, 0, 0, textBytes);
        texts = larger;
      }
      const length = texts.write(text, textBytes);
      keep(time, number, units, textBytes, -length);
      textBytes += length;
    },
    textBytes: () => textBytes,
    takeBatch() {
      if (recordsEnd === 0) return undefined;
      const kept = {
        records: records.slice(0, recordsEnd),
        fits,
        keyHashes: new Float64Array(keyHashes),
        texts: new Uint8Array(texts.subarray(0, textBytes)),
      };
      recordsEnd = textBytes = 0;
      keyHashes = [];
      fits = [];
      root = createNode();
      return kept;
    },
  };
}
