// The join keys of a sequence's events are noted as hashes, since an event matters only among those with its key.
import type { Description, Reach } from "../../runtime/detector/description.ts";
import type { VisitsOfRule } from "../../runtime/detector/detector.ts";
import type { Unit } from "../../runtime/detector/program.ts";
import { hashFolded } from "../../runtime/text/fold.ts";

/** Adds, for each of the units that is told by key, the number of the event's keys and then their hashes. */
export type AddKeyHashes = (hashes: number[], units: Unit[]) => void;

/** Stands for the keys of an event where they are not noted. No hash is negative. */
export const unknownKey = -1;

const longestSpanWithoutKeys = 3_600_000;
/** Arrays multiply keys. Once an event has had more, no more time is spent on those of its rule. */
const mostKeysOfEvent = 8;

/** A `![..]` or `until` stage may fit most events, so where time says enough of them, their keys are left unread. */
export function isToldByKey(reach: Reach | undefined, stage: number): boolean {
  if (reach === undefined || stage >= reach[1]) return false;
  return reach[0] > longestSpanWithoutKeys || reach[2].includes(stage);
}

/** One serves one part of a file. `currentVisits` gives undefined for a module that does not tell its keys. */
export function createKeyHasher({ reaches }: Description, currentVisits: () => VisitsOfRule | undefined): AddKeyHashes {
  const rulesWithManyKeys = new Set<number>();
  return (hashes, units) => {
    for (const { 1: rule, 2: stage } of units) {
      if (!isToldByKey(reaches?.[rule], stage)) continue;
      const visits = rulesWithManyKeys.has(rule) ? undefined : currentVisits()?.(rule)([stage], "");
      if (visits && visits.length <= mostKeysOfEvent) {
        hashes.push(visits.length);
        for (const { key } of visits) hashes.push(hashFolded(key));
      } else {
        rulesWithManyKeys.add(rule);
        hashes.push(1, unknownKey);
      }
    }
  };
}
