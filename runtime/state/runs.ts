import { elapsed, type Instant } from "../time/instant.ts";
import type { Host } from "./machine.ts";
import { createRing, linkAfter, type Linked, ringNodes, unlink } from "./ring.ts";
import { createTable } from "./table.ts";

/** A partial match of a sequence, as snapshots hold it. */
export interface RunData {
  id: string;
  keys: unknown[];
  events: unknown[];
  first: Instant;
  last: Instant;
  /** Negative while it is in none of its key's slots. */
  slot: number;
}

export interface Run extends Linked<Run> {
  data: RunData;
}

export type SavedRuns = [ids: string[], runs: RunData[]];

/** The partial matches of one sequence: in slots by key, and in a ring by their first time, the order of expiry. */
export interface Runs {
  slotsOf(id: string): (Run | undefined)[];
  add(data: RunData, near?: Run): Run;
  /** Moves a run to a slot, replacing the one there, or with a negative slot out of them all. */
  place(run: Run, slot: number): void;
  remove(run?: Run): void;
  all(): Run[];
  end(): void;
  size(): number;
  save(): SavedRuns;
  restore(saved: SavedRuns): void;
}

export function createRuns(host: Host, maxspan: number, onExpire?: (run: Run) => void): Runs {
  const ring = createRing<Run>();
  const table = createTable<(Run | undefined)[]>(host, (slots) => slots.forEach(remove));
  const slotsOf = (id: string): (Run | undefined)[] => table.get(id) ?? [];
  let size = 0;
  /** The first time of the run that the timer is set for. */
  let watched: Instant | undefined;

  function add(data: RunData, near = ring.older): Run {
    // Events come in order, so this walks only after the clock has been set back.
    while (near !== ring && elapsed(near.data.first, data.first) < 0) near = near.older;
    const run = { data, older: ring, newer: ring };
    linkAfter(near, run);
    size++;
    watchOldest();
    return run;
  }

  function place(run: Run, slot: number): void {
    const { data } = run;
    const slots = slotsOf(data.id);
    if (data.slot >= 0 && slots[data.slot] === run) slots[data.slot] = undefined;
    data.slot = slot;
    if (slot >= 0) {
      remove(slots[slot]);
      slots[slot] = run;
      table.set(data.id, slots);
    } else if (!slots.some(Boolean)) {
      table.delete(data.id);
    }
  }

  function remove(run?: Run): void {
    if (!run) return;
    place(run, -1);
    unlink(run);
    size--;
  }

  function expire(run: Run): void {
    onExpire?.(run);
    remove(run);
  }

  function watchOldest(): void {
    const first = ring.newer.data?.first;
    if (!first || maxspan === Infinity || (watched && elapsed(watched, first) >= 0)) return;
    watched = first;
    host.wakeAfter({ ms: first.ms + maxspan, ns: first.ns }, () => {
      while (size > 0 && elapsed(ring.newer.data.first, first) >= 0) expire(ring.newer);
      if (watched === first) watched = undefined;
      watchOldest();
    });
  }

  const all = (): Run[] => ringNodes(ring);
  return {
    slotsOf,
    add,
    place,
    remove,
    all,
    end: () => all().forEach(expire),
    size: () => size,
    save: () => [table.save().map(([id]) => id), all().map((run) => run.data)],
    restore([ids, runs]) {
      for (const data of runs) place(add(data), data.slot);
      for (const id of ids) if (table.get(id)) table.set(id, slotsOf(id));
    },
  };
}
