// The one way in which `run`, `search` and `serve` go through files: docs/architecture.md has the outline.
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Part, partsOf, type ReadControl, type ReadOptions, type Reporters } from "../../files/index.ts";
import { descriptionOf, timestampPathOf } from "../../runtime/search/order.ts";
import { type LoadedRules, rulesWithState } from "../built-module.ts";
import { batchesInOrder, type Runner } from "./in-order.ts";
import { type Budget, createKeptEvents, type Timed } from "./kept-events.ts";
import { createLedger, type InputCounts } from "./ledger.ts";
import { unpack } from "./packing.ts";
import { arrivalOf, type Placed } from "./places.ts";
import { createSifter, type SiftSettings } from "./sifter.ts";
import { createThreads } from "./threads.ts";
import { tuneEngineForPack } from "./tune-engine.ts";

export type { Placed, Timed };

/** The sizes at which the ways for large inputs set in. Tests make them small. */
export interface Sizes {
  bytesForShortcuts: number;
  msForThread: number;
  partBytes?: number;
  budget?: Budget;
}

export interface SiftOptions extends ReadOptions {
  /** The most that read at once, the main one included. */
  threads?: number;
  checkInput?: boolean;
  sizes?: Sizes;
}

export interface SiftHandlers
  extends Reporters, Pick<ReadControl, "readStdin">, Pick<SiftSettings, "now" | "ordersMatches"> {
  /** An event that rules without state have matched. These come in the order of the input. */
  onMatched(placed: Placed, rules: string[]): void;
  /** An event for the rules with state. These come after all input is read, in order of time. */
  onOrdered(timed: Timed): void;
  /** Called now and then; the work waits for it. */
  onProgress?(bytesRead: number): Promise<void>;
}

const usualSizes: Sizes = { bytesForShortcuts: 8 * 1024 * 1024, msForThread: 1200 };
const rulesOfLargePack = 100;
const leastMsForByteOfPack = 3e-6;
const usualGzipRatio = 10;
const eventsInTurn = 2000;

/** Undefined for what is no regular file, such as a pipe. */
function sizeOf(path: string): number | undefined {
  try {
    const stats = path === "-" ? undefined : statSync(path);
    return stats?.isFile() ? stats.size : undefined;
  } catch {
    return 0;
  }
}

/** All should stay under 500 MB, and each takes up to 85 MB for a thousand rules. One main thread cannot serve many. */
function mostThreadsFor(ruleCount: number): number {
  if (ruleCount < rulesOfLargePack) return 8;
  return ruleCount <= 1200 ? 4 : 2;
}

const sumOf = (sizes: (number | undefined)[]): number => sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0);

/** Runs the tests of the rules on the events of files, which are not folders. */
export async function siftFiles(
  { module, origin }: LoadedRules,
  files: string[],
  { threads, checkInput, sizes = usualSizes, ...reading }: SiftOptions,
  { now, ordersMatches, readStdin, onMatched, onOrdered, onProgress, ...reporters }: SiftHandlers,
): Promise<InputCounts> {
  const description = descriptionOf(module);
  const fileSizes = files.map(sizeOf);
  const bytes = sumOf(fileSizes);
  const unpackedBytes = sumOf(
    fileSizes.map((size = 0, at) => (/\.gz$/i.test(files[at]) ? size * usualGzipRatio : size)),
  );
  // A pipe shows only as it is read that it is large.
  const bytesForShortcuts = unpackedBytes >= sizes.bytesForShortcuts ? 0 : sizes.bytesForShortcuts;
  const settings = { ...reading, now, ordersMatches, checkInput, bytesForShortcuts };
  const parts = files.flatMap((path): Part[] => partsOf(path, timestampPathOf(description), reading, sizes.partBytes));
  const isLargePack = module.rules.length >= rulesOfLargePack;
  if (isLargePack) tuneEngineForPack();
  const unasked = Math.min(availableParallelism(), mostThreadsFor(module.rules.length));
  const allowed = fileSizes.includes(undefined) ? 1 : (threads ?? unasked);
  const others = createThreads(Math.min(allowed, parts.length) - 1, sizes.msForThread, origin, settings);
  if (isLargePack) others.expect(bytes * leastMsForByteOfPack);

  const left = new AbortController();
  const sifter = createSifter(module, settings);
  const here: Runner = async (part, send) =>
    send(await sifter(part, { isLocal: true, send, readStdin, signal: left.signal }));
  const kept = rulesWithState(module).size > 0 ? createKeptEvents(description, sizes.budget) : undefined;
  const ledger = createLedger(description, { ...reading, ...reporters });
  let bytesRead = 0;

  async function readAll(): Promise<void> {
    const runners = [Promise.resolve(here), ...others.runners];
    const batches = batchesInOrder(
      parts.values(),
      runners,
      (part, batch) => {
        bytesRead += batch.bytesRead;
        others.consider(bytesRead / bytes);
        if (batch.kept) kept!.add(part, batch.kept);
      },
      left,
    );
    for await (const [part, batch] of batches) {
      ledger.enter(part, batch);
      const place = ledger.placeOf(part);
      for (const { found, number, hasTime, rules } of batch.matched) {
        const { event, id } = typeof found === "string" ? unpack(found) : found;
        const arrival = arrivalOf(place, number, hasTime);
        onMatched({ event, id, path: part.path, number: place.inFile + number, arrival }, rules);
      }
      await onProgress?.(bytesRead);
    }
  }

  try {
    await readAll();
    // Threads take a while to end, so that is waited for, and a failure thrown, only below.
    others.close().catch(() => {});
    let count = 0;
    for (const timed of kept?.inOrder(ledger.placeOf) ?? []) {
      onOrdered(timed);
      if (++count % eventsInTurn === 0) await Promise.all([onProgress?.(bytesRead), nextTurn()]);
    }
    return ledger.finish();
  } finally {
    kept?.close();
    await others.close();
  }
}
