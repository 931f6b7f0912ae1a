import { hashFolded } from "../text/fold.ts";
import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { listAt } from "./hash-table.ts";
import { endingHash, type IndexPlan, wholeHash } from "./index-plan.ts";

import {
  tablesOf,
  type FieldTables,
  lookUpEndings,
  lookUpParts,
  lookUpPresence,
  lookUpWholes,
  type Route,
} from "./route.ts";
import { createRouter } from "./router.ts";
import { scanLiterals } from "./literal-scanner.ts";

/** Writes the units worth testing for the reader's event, in ascending order, and returns how many there are. */
export type Selector = (reader: Reader, candidates: Int32Array) => number;

interface SharedTables {
  plan: IndexPlan;
  findRoute(reader: Reader): Route;
}

function createSelector({ plan, findRoute }: SharedTables): Selector {
  const unitCount = plan.units.length;

  // A unit's entry in `held` is current only if its stamp is, so nothing needs clearing between events.
  const stamps = new Float64Array(unitCount);
  const held = new Uint8Array(unitCount);
  const stamp = new Float64Array(1);
  let needs: Uint8Array = held;
  let candidates: Int32Array = new Int32Array(0);
  let count = 0;

  function report(postings: number[] | undefined): void {
    if (postings === undefined) return;
    for (let index = 0; index < postings.length; index++) {
      const unit = postings[index] >> 2;
      const bit = (1 << (postings[index] & 3)) & needs[unit];
      if (bit === 0) continue;
      const before = stamps[unit] === stamp[0] ? held[unit] : 0;
      if (before & bit) continue;
      stamps[unit] = stamp[0];
      held[unit] = before | bit;
      if ((before | bit) === needs[unit]) candidates[count++] = unit;
    }
  }

  function lookUp(tables: FieldTables, lookups: number, value: unknown): void {
    const text = textOf(value);
    if (text === null) return;
    if (lookups & lookUpParts) scanLiterals(tables.scanner, text, report);
    if (!(lookups & (lookUpWholes | lookUpEndings))) return;
    const ending = endingHash(text);

    if (lookups & lookUpWholes) report(listAt(tables.hashed, wholeHash(ending, text.length)));
    if (tables.isCrowded) report(listAt(tables.hashed, hashFolded(text)));
    if (lookups & lookUpEndings) report(listAt(tables.hashed, ending));
  }

  function findCandidates(reader: Reader): void {
    const { region, probes, always, needs: needsOfRoute } = findRoute(reader);
    needs = needsOfRoute;
    stamp[0]++;
    for (count = 0; count < always.length; count++) candidates[count] = always[count];
    const { fields, filled, filledCount } = reader;
    for (let index = 0; index < filledCount; index++) {
      const slot = filled[index];
      const probe = probes[slot];
      if (probe === null) continue;
      const value = probe.isNumeric ? plan.numeric!.respell(fields[slot]) : fields[slot];
      const tables = (probe.tables ??= tablesOf(plan, region, slot));
      if (probe.lookups & lookUpPresence) report(tables.present);
      if (probe.lookups === lookUpPresence) continue;
      if (!isArray(value)) lookUp(tables, probe.lookups, value);
      else for (let item = 0; item < value.length; item++) lookUp(tables, probe.lookups, value[item]);
    }
  }

  return (reader, into) => {
    candidates = into;
    try {
      findCandidates(reader);
    } catch {
      // The event threw when it was read, so the index cannot rule anything out.
      for (count = 0; count < unitCount; count++) into[count] = count;
    }
    sortStart(into, count);
    return count;
  };
}

/** Insertion sort for the usual handful, since sorting a view would allocate the view. */
function sortStart(numbers: Int32Array, count: number): void {
  if (count > 64) return void numbers.subarray(0, count).sort();
  for (let next = 1; next < count; next++) {
    const number = numbers[next];
    let at = next;
    for (; at > 0 && numbers[at - 1] > number; at--) numbers[at] = numbers[at - 1];
    numbers[at] = number;
  }
}

/** The tables are built on first use and shared by all detectors: they change no result. */
export function ruleIndex(createPlan: () => IndexPlan): () => Selector {
  let shared: SharedTables | undefined;
  return () => {
    const plan = shared?.plan ?? createPlan();
    shared ??= { plan, findRoute: createRouter(plan) };
    return createSelector(shared);
  };
}
