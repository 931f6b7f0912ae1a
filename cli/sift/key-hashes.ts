// Time says little about the events of a sequence with a long span, or none. Their join keys are noted too, as hashes.
import type { Description, Reach } from "../../runtime/detector/description.ts";
import type { VisitsOfRule } from "../../runtime/detector/detector.ts";
import type { Unit } from "../../runtime/detector/program.ts";
import { hashFolded } from "../../runtime/text/fold.ts";

const longestSpanWithoutKeys = 3_600_000;

export function isToldByKey(reach: Reach | undefined, stage: number): boolean {
  return reach !== undefined && reach[0] > longestSpanWithoutKeys && stage < reach[1];
}

/** Adds, for each of the units that is told by key, the number of the event's keys and then their hashes. */
export function addKeyHashes(hashes: number[], { reaches }: Description, units: Unit[], visitsOf: VisitsOfRule): void {
  for (const { 1: rule, 2: stage } of units) {
    if (!isToldByKey(reaches?.[rule], stage)) continue;
    const visits = visitsOf(rule)([stage], "");
    hashes.push(visits.length);
    for (const { key } of visits) hashes.push(hashFolded(key));
  }
}
