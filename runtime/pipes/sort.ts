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

function emptyLike(value: unknown): unknown {
  return typeof value === "string" ? "" : isNumeric(value) ? 0 : typeof value === "boolean" ? false : null;
}

/** Keeps only `limit` results, from the end that the `head` or `tail` after it will take. */
export function sortPipe(
  read: PipeValues["read"],
  end: "head" | "tail",
  limit: number,
  compare = compareValues,
): StartPipe {
  const compareOne = (left: unknown, right: unknown): number =>
    isArray(left) && isArray(right)
      ? compareLists(left, right, compare)
      : compare(left ?? emptyLike(right), right ?? emptyLike(left));
  const ascending = (left: SortEntry, right: SortEntry): number =>
    compareLists(left.values, right.values, compareOne) || left.arrival - right.arrival;
  const leastWantedFirst = end === "tail" ? ascending : (left: SortEntry, right: SortEntry) => ascending(right, left);
  return (host) => {
    let kept: SortEntry[] = [];
    let arrivals = 0;
    const sorted = (): Match[] => [...kept].sort(ascending).map(({ match }) => match);
    function push(match: Match): void {
      const values = attempt((reader) => read(reader, match), host.reader) ?? [];
      heapPush(kept, { match, values, arrival: arrivals++, place: -1 }, leastWantedFirst);
      if (kept.length <= Math.min(limit, host.maxKeys)) return;
      heapPop(kept, leastWantedFirst);
      if (host.maxKeys < limit) host.evict();
    }
    return {
      push,
      end() {
        for (const match of sorted()) host.emit(match);
        kept = [];
      },
      size: () => kept.length,
      save: sorted,
      restore: (saved: Match[]) => saved.forEach(push),
    };
  };
}
