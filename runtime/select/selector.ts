import type { Reader } from "../values/reader.ts";
import type { IndexPlan } from "./index-plan.ts";
import { clauseBitOfPosting, createProber, unitOfPosting } from "./probe.ts";
import type { Route } from "./route.ts";
import { createRouter } from "./router.ts";

/** Writes the units worth testing for the reader's event, in ascending order, and returns how many there are. */
export type Selector = (reader: Reader, candidates: Int32Array) => number;

interface SharedTables {
  plan: IndexPlan;
  findRoute(reader: Reader): Route;
}

function createSelector({ plan, findRoute }: SharedTables): Selector {
  const { unitCount } = plan;
  const refresh = createProber(plan);
  /** By unit: a bit for each of its clauses that holds. It is cleared by way of `touched`. */
  const held = new Uint8Array(unitCount);
  const touched = new Int32Array(unitCount);
  let touchedCount = 0;

  function findCandidates(reader: Reader, candidates: Int32Array): number {
    const route = findRoute(reader);
    const { probes, always, needs } = route;
    const { fields, filled, filledCount } = reader;
    let count = 0;
    for (; count < always.length; count++) candidates[count] = always[count]!;
    for (let index = 0; index < filledCount; index++) {
      const slot = filled[index]!;
      const probe = probes[slot]!;
      if (probe === null) continue;
      if (probe.lastValue !== fields[slot]) refresh(route, probe, slot, fields[slot]);
      for (let hit = 0; hit < probe.hitCount; hit++) {
        const unit = unitOfPosting(probe.hits[hit]!);
        const before = held[unit]!;
        held[unit] = before | clauseBitOfPosting(probe.hits[hit]!);
        if (before === 0) touched[touchedCount++] = unit;
        if (held[unit] === needs[unit] && before !== needs[unit]) candidates[count++] = unit;
      }
    }
    return count;
  }

  return (reader, candidates) => {
    let count;
    try {
      count = findCandidates(reader, candidates);
    } catch {
      // The event threw when it was read, so the index cannot rule anything out.
      for (count = 0; count < unitCount; count++) candidates[count] = count;
    }
    while (touchedCount > 0) held[touched[--touchedCount]!] = 0;
    sortStart(candidates, count);
    return count;
  };
}

/** Insertion sort for the usual handful, since sorting a view would allocate the view. */
function sortStart(numbers: Int32Array, count: number): void {
  if (count > 64) return void numbers.subarray(0, count).sort();
  for (let next = 1; next < count; next++) {
    const number = numbers[next]!;
    let at = next;
    for (; at > 0 && numbers[at - 1]! > number; at--) numbers[at] = numbers[at - 1]!;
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
