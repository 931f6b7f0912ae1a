import { type HeapItem, heapPop, heapPush } from "../collections/heap.ts";
import { foldValue } from "../text/functions.ts";
import type { Match } from "../types.ts";
import { compareLists, compareValues } from "../values/compare.ts";
import { isArray } from "../values/fields.ts";
import { attempt } from "../values/reader.ts";
import { isNumeric } from "../values/scalars.ts";
import type { StartPipe } from "./chain.ts";
import type { PipeValues } from "./values.ts";

interface SortEntry extends HeapItem {
  match: Match;
  values: unknown[];
  arrival: number;
}

export function compareFolded(left: unknown, right: unknown): number {
  return compareValues(foldValue(left), foldValue(right));
}

const emptyRank = 1;

/** A missing value sorts as 0, "" and false do. So these must all tie, or a mix of types would have no one order. */
function rankInSort(value: unknown): number {
  if (isNumeric(value) && value < 0) return 0;
  if (!value) return emptyRank;
  return isArray(value) ? 3 : 2;
}

/** Keeps only `limit` results, from the end that the `head` or `tail` after it will take. */
export function sortPipe(
  read: PipeValues["read"],
  end: "head" | "tail",
  limit: number,
  compare = compareValues,
): StartPipe {
  function compareOne(left: unknown, right: unknown): number {
    const rank = rankInSort(left);
    if (rank !== rankInSort(right) || rank === emptyRank) return rank - rankInSort(right);
    return isArray(left) ? compareLists(left, right as unknown[], compare) : compare(left, right);
  }
  const ascending = (left: SortEntry, right: SortEntry): number =>
    compareLists(left.values, right.values, compareOne) || left.arrival - right.arrival;
  const leastWantedFirst = end === "tail" ? ascending : (left: SortEntry, right: SortEntry) => ascending(right, left);
  return (host) => {
    let kept: SortEntry[] = [];
    let arrivals = 0;
    const sorted = (): Match[] => [...kept].sort(ascending).map(({ match }) => match);
    function push(match: Match): void {
      const values = attempt((reader) => read(reader, match), host.reader) ?? [];
      heapPush(kept, { match, values, arrival: arrivals, heapPlace: -1 }, leastWantedFirst);
      arrivals++;
      if (kept.length <= Math.min(limit, host.capacity)) return;
      heapPop(kept, leastWantedFirst);
      if (host.capacity < limit) host.evict();
    }
    return {
      push,
      end() {
        for (const match of sorted()) host.emit(match);
        kept = [];
      },
      entryCount: () => kept.length,
      save: sorted,
      restore: (saved: Match[]) => saved.forEach(push),
    };
  };
}
