import type { Host } from "../state/machine.ts";
import type { Match } from "../types.ts";
import { compareLists, compareValues } from "../values/compare.ts";
import type { Pipe, StartPipe } from "./chain.ts";
import { identifiedValues, type PipeValues } from "./values.ts";

type Tally = [first: Match, count: number];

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
      if (tally) tally[1]++;
      else if (tallies.size < host.maxKeys) tallies.set(id, [keep(match, found), 1]);
      else host.evict();
    },
    end() {
      if (hasEnded) return;
      const rows = [...tallies.values()].map(([first, count]) => ({ ...first, count, percent: count / total }));
      for (const row of finish(rows)) host.emit(row);
      [tallies, total, hasEnded] = [new Map(), 0, true];
    },
    size: () => tallies.size,
    save: () => [[...tallies], total, hasEnded],
    restore(saved: [[string, Tally][], number, boolean]) {
      [tallies, total, hasEnded] = [new Map(saved[0]), saved[1], saved[2]];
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
export function countPipe(values: PipeValues, isTotal: boolean, compare = compareValues): StartPipe {
  return (host) => {
    const rowOf = (keys: unknown[]): Match => ({ ...host.match(keys, []), kind: "count" });
    return tallyingPipe(
      host,
      values,
      (_, keys) => rowOf(keys),
      (rows) =>
        isTotal && rows.length === 0
          ? [{ ...rowOf([]), count: 0, percent: 1 }]
          : rows.sort((left, right) => left.count! - right.count! || compareLists(left.keys, right.keys, compare)),
    );
  };
}
