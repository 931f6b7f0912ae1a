import type { Unit } from "../../runtime/detector/program.ts";
import type { Instant } from "../../runtime/time/instant.ts";
import type { Fit, Kept } from "./batch.ts";
import type { AddKeyHashes } from "./key-hashes.ts";

/** A node of a tree of the lists of units met, which gives each list a number without making a key of it. */
interface FitNode {
  index: number;
  next: Map<Unit, FitNode>;
}

/** Gathers the records of one batch. */
export interface Keeper {
  /** `text` is the event packed, or its place in its file. */
  keep(time: Instant | null, number: number, units: Unit[] | undefined, text: string | [number, number]): void;
  textBytes(): number;
  finish(): Kept | undefined;
}

const createNode = (): FitNode => ({ index: -1, next: new Map() });

export function createKeeper(addKeys: AddKeyHashes): Keeper {
  const records: number[] = [];
  const keyHashes: number[] = [];
  const fits: Fit[] = [];
  const root = createNode();
  let texts = Buffer.allocUnsafeSlow(0);
  let textBytes = 0;

  function indexOf(units: Unit[] | undefined): number {
    let node = root;
    for (const unit of units ?? []) {
      node = node.next.get(unit) ?? node.next.set(unit, createNode()).get(unit)!;
    }
    if (node.index < 0) node.index = fits.push(units?.map(([, rule, stage]) => [rule, stage])) - 1;
    return node.index;
  }

  function store(text: string): [position: number, length: number] {
    const mostBytes = textBytes + text.length * 3;
    if (mostBytes > texts.length) {
      const larger = Buffer.allocUnsafeSlow(mostBytes * 2);
      texts.copy(larger, 0, 0, textBytes);
      texts = larger;
    }
    const length = texts.write(text, textBytes);
    textBytes += length;
    return [textBytes - length, -length];
  }

  return {
    keep(time, number, units, text) {
      const { 0: position, 1: length } = typeof text === "string" ? store(text) : text;
      records.push(time?.ms ?? -Infinity, time?.ns ?? 0, number, position, length, indexOf(units), keyHashes.length);
      if (units) addKeys(keyHashes, units);
    },
    textBytes: () => textBytes,
    finish: () =>
      records.length > 0
        ? {
            records: new Float64Array(records),
            fits,
            keyHashes: new Float64Array(keyHashes),
            texts: texts.subarray(0, textBytes),
          }
        : undefined,
  };
}
