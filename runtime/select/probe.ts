// Looks one field's value up among the literals that are watched for.
import { addToList, entryAt, type HashTable, hashTableOf } from "../collections/hash-table.ts";
import { hashFolded } from "../text/fold.ts";
import {
  longEnding,
  longEndingHash,
  longWholeHash,
  shortEnding,
  shortEndingHash,
  wholeHash,
} from "../text/sample-hash.ts";
import type { Term } from "./index-plan.ts";
import { buildScanner, type LiteralScanner, scanLiterals } from "./literal-scanner.ts";
import { type Selection, wake, type Watcher } from "./watcher.ts";

/** It is its own hash table, of whole values and endings alike, which spares a step through memory. */
export interface Probe extends HashTable<Watcher[]> {
  isNumeric: boolean;
  /** Those who watch for any value. */
  present: Watcher[] | null;
  /** A bit for each length, modulo 30, that a whole value has. */
  wholeLengths: number;
  /** Some whole values share their hash with too many others, and are filed by all of their text. */
  isCrowded: boolean;
  hasShortEndings: boolean;
  hasLongEndings: boolean;
  scanner: LiteralScanner | null;
}

export type Watch = [watcher: Watcher, term: Term];

const maxWatchersOfHash = 24;

function bitOfLength(text: string): number {
  return 1 << (text.length % 30);
}

export function buildProbe(watches: Watch[], isNumeric: boolean): Probe {
  const present: Watcher[] = [];
  const byHash = new Map<number, Watcher[]>();
  const byPart = new Map<string, Watcher[]>();
  const endingLengths = new Set<number>();
  let wholeLengths = 0;
  let isCrowded = false;
  for (const [watcher, [, wholes, parts = [], endings = []]] of watches) {
    if (!wholes) present.push(watcher);
    for (const whole of wholes ?? []) {
      const hasRoom = (byHash.get(wholeHash(whole))?.length ?? 0) < maxWatchersOfHash;
      addToList(byHash, hasRoom ? wholeHash(whole) : hashFolded(whole), watcher);
      isCrowded ||= !hasRoom;
      wholeLengths |= bitOfLength(whole);
    }
    for (const ending of endings) {
      addToList(byHash, ending.length === longEnding ? longEndingHash(ending) : shortEndingHash(ending), watcher);
      endingLengths.add(ending.length);
    }
    for (const part of parts) addToList(byPart, part, watcher);
  }
  const { hashes, entries } = hashTableOf(byHash);
  return {
    isNumeric,
    present: present.length > 0 ? present : null,
    wholeLengths,
    isCrowded,
    hasShortEndings: endingLengths.has(shortEnding),
    hasLongEndings: endingLengths.has(longEnding),
    scanner: byPart.size > 0 ? buildScanner(byPart) : null,
    hashes,
    entries,
  };
}

function wakeAt(probe: Probe, hash: number, selection: Selection): void {
  const watchers = entryAt(probe, hash);
  if (watchers !== undefined) wake(selection, watchers);
}

export function lookUpText(probe: Probe, text: string, selection: Selection): void {
  const { length } = text;
  const mayBeWhole = (probe.wholeLengths & bitOfLength(text)) !== 0;
  if (probe.hasLongEndings && length >= longEnding) {
    const ending = longEndingHash(text);
    wakeAt(probe, ending, selection);
    if (mayBeWhole) wakeAt(probe, longWholeHash(ending, length), selection);
  } else if (mayBeWhole) {
    wakeAt(probe, wholeHash(text), selection);
  }
  if (mayBeWhole && probe.isCrowded) wakeAt(probe, hashFolded(text), selection);
  if (probe.hasShortEndings && length >= shortEnding) wakeAt(probe, shortEndingHash(text), selection);
  if (probe.scanner !== null) scanLiterals(probe.scanner, text, selection);
}
