import type { Selector } from "../detector/program.ts";
import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { scannerOf } from "./field-tables.ts";
import { type IndexPlan, wholeValueHash } from "./index-plan.ts";
import { scanLiterals } from "./literal-scanner.ts";
import { createRouter, lookUpParts, lookUpPresence, lookUpWholes, type Probe, type Route } from "./routes.ts";

function createSelector(findRoute: (reader: Reader) => Route, unitCount: number): Selector {
  // A unit's entry in `held` is current only if its stamp is, so nothing needs clearing between events.
  const stamps = new Float64Array(unitCount);
  const held = new Uint8Array(unitCount);
  const stamp = new Float64Array(1);
  let needs: Uint8Array = held;
  let candidates: Int32Array = new Int32Array(0);
  let count = 0;

  function report(postings: number[]): void {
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

  function lookUp({ tables, lookups }: Probe, value: unknown): void {
    const text = textOf(value);
    if (text === null) return;
    const postings = lookups & lookUpWholes ? tables.wholes.get(wholeValueHash(text)) : undefined;
    if (postings !== undefined) report(postings);
    if (lookups & lookUpParts) scanLiterals(scannerOf(tables), text, report);
  }

  function findCandidates(reader: Reader): void {
    const { probes, always, needs: needsOfRoute } = findRoute(reader);
    needs = needsOfRoute;
    stamp[0]++;
    for (count = 0; count < always.length; count++) candidates[count] = always[count];
    for (let index = 0; index < probes.length; index++) {
      const probe = probes[index];
      const value = probe.read(reader);
      if (value === null) continue;
      if (probe.lookups & lookUpPresence) report(probe.tables.present);
      if (!isArray(value)) lookUp(probe, value);
      else for (let item = 0; item < value.length; item++) lookUp(probe, value[item]);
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

/** The tables are built for the first event and shared by all detectors, which only read them. */
export function ruleIndex(plan: () => IndexPlan, unitCount: number): () => Selector {
  let router: ((reader: Reader) => Route) | undefined;
  return () => createSelector((reader) => (router ??= createRouter(plan()))(reader), unitCount);
}
