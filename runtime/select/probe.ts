// Looks one field's value up among the literals of a route.
import { hashFolded } from "../text/fold.ts";
import { isArray } from "../values/fields.ts";
import { textOf } from "../values/scalars.ts";
import { listAt } from "./hash-table.ts";
import { endingHash, type IndexPlan, wholeHash } from "./index-plan.ts";
import { scanLiterals } from "./literal-scanner.ts";
import {
  type FieldTables,
  lookUpEndings,
  lookUpParts,
  lookUpPresence,
  lookUpWholes,
  type Probe,
  type Route,
  tablesOf,
} from "./route.ts";

/** A longer text is not worth keeping alive. */
const longestKeptText = 1000;

export const unitOfPosting = (posting: number): number => posting >> 2;
export const clauseBitOfPosting = (posting: number): number => 1 << (posting & 3);

/** Gives a function that brings a probe's `hits` up to date for a value. */
export function createProber(plan: IndexPlan): (route: Route, probe: Probe, slot: number, value: unknown) => void {
  /** By unit: its clauses that are among the hits already. A long text can hold one literal any number of times. */
  const noted = new Uint8Array(plan.unitCount);
  let needs: Uint8Array = noted;
  let hits: number[] = [];
  let hitCount = 0;

  function note(postings: number[] | undefined): void {
    if (postings === undefined) return;
    for (let index = 0; index < postings.length; index++) {
      const posting = postings[index]!;
      const unit = unitOfPosting(posting);
      if ((clauseBitOfPosting(posting) & needs[unit]! & ~noted[unit]!) === 0) continue;
      noted[unit]! |= clauseBitOfPosting(posting);
      hits[hitCount++] = posting;
    }
  }

  function lookUp(tables: FieldTables, lookups: number, value: unknown): void {
    const text = textOf(value);
    if (text === null) return;
    if (lookups & lookUpParts) scanLiterals(tables.scanner, text, note);
    if (!(lookups & (lookUpWholes | lookUpEndings))) return;
    const ending = endingHash(text);
    if (lookups & lookUpWholes) note(listAt(tables.hashed, wholeHash(ending, text.length)));
    if (tables.isCrowded) note(listAt(tables.hashed, hashFolded(text)));
    if (lookups & lookUpEndings) note(listAt(tables.hashed, ending));
  }

  return (route, probe, slot, written) => {
    const { lookups } = probe;
    const tables = (probe.tables ??= tablesOf(route.region, slot));
    const value = probe.isNumeric ? plan.numeric!.respell(written) : written;
    needs = route.needs;
    hits = probe.hits;
    hitCount = 0;
    probe.lastValue = null;
    try {
      if (lookups & lookUpPresence) note(tables.present);
      if (!isArray(value)) lookUp(tables, lookups, value);
      else for (let item = 0; item < value.length; item++) lookUp(tables, lookups, value[item]);
    } finally {
      for (let index = 0; index < hitCount; index++) noted[unitOfPosting(hits[index]!)] = 0;
    }
    probe.hitCount = hitCount;
    const isKept = typeof written === "string" ? written.length <= longestKeptText : typeof written !== "object";
    if (isKept) probe.lastValue = written;
  };
}
