import type { Host } from "../state/machine.ts";
import { renamedEntries } from "../keys/typed-keys.ts";
import type { Match } from "../types.ts";
import { compareLists, compareValues } from "../values/compare.ts";
import type { Pipe, StartPipe } from "./chain.ts";
import { identifiedValues, type PipeValues } from "./values.ts";

interface Tally {
  match: Match;
  count: number;
}

type SavedTally = [first: Match, count: number];

/** At its bound it takes no new values, rather than drop old ones, so that every count that it gives is exact. */
function tallyingPipe(
  host: Host,
  values: PipeValues,
  keep: (match: Match, values: unknown[]) => Match,
  finish: (rows: Match[]) => Match[],
): Pipe {
  let tallies = new Map<string, Tally>();
  let total = 0;
  let hasEnded = false;
  return {
    push(match) {
      const [id, found] = identifiedValues(host, values, match) ?? ["", []];
      const tally = tallies.get(id);
      total++;
      hasEnded = false;
      if (tally) tally.count++;
      else if (tallies.size < host.capacity) tallies.set(id, { match: keep(match, found), count: 1 });
      else host.evict();
    },
    end() {
      if (hasEnded) return;
      const rows = [...tallies.values()].map(({ match, count }) => ({ ...match, count, percent: count / total }));
      for (const row of finish(rows)) host.emit(row);
      tallies = new Map();
      total = 0;
      hasEnded = true;
    },
    entryCount: () => tallies.size,
    save: () => [[...tallies].map(([id, { match, count }]) => [id, [match, count]]), total, hasEnded],
    restore([savedTallies, savedTotal, hadEnded]: [[string, SavedTally][], number, boolean]) {
      for (const [id, [first, count]] of renamedEntries(savedTallies, values.rename)) {
        // Two saved values can have one normal form.
        const earlier = tallies.get(id);
        if (earlier) earlier.count += count;
        else tallies.set(id, { match: first, count });
      }
      total = savedTotal;
      hasEnded = hadEnded;
    },
  };
}

export function uniqueCountPipe(values: PipeValues): StartPipe {
  return (host) =>
    tallyingPipe(
      host,
      values,
      (match) => match,
      (rows) => rows,
    );
}

/** `isTotal` is for a bare `count`, which gives its one row even of nothing. */
export function countPipe(
  values: PipeValues,
  isTotal: boolean,
  orderOf: PipeValues["read"],
  compare = compareValues,
): StartPipe {
  return (host) => {
    const rowOf = (keys: unknown[]): Match => ({ ...host.matchOf(keys, []), kind: "count" });
    const ascending = (rows: Match[]): Match[] =>
      rows
        .map((row) => ({ row, order: orderOf(host.reader, row) }))
        .sort((left, right) => left.row.count! - right.row.count! || compareLists(left.order, right.order, compare))
        .map(({ row }) => row);
    return tallyingPipe(
      host,
      values,
      (_, keys) => rowOf(keys),
      (rows) => (isTotal && rows.length === 0 ? [{ ...rowOf([]), count: 0, percent: 1 }] : ascending(rows)),
    );
  };
}
