import { createTable } from "../collections/table.ts";
import type { Clock, Moment } from "../stream/clock.ts";
import { type Appointment, expiryQueue } from "../stream/schedule.ts";
import type { Host } from "./machine.ts";

/** A partial match of a sequence, as snapshots hold it. @stable */
export interface Run {
  /** Its key. */
  id: string;
  keys: unknown[];
  events: unknown[];
  first: Moment;
  last: Moment;
  /** Negative while it is in none of its key's slots. */
  slot: number;
  /** Frees it once `maxspan` has passed by the clock of its first event. */
  expiry?: Appointment | undefined;
}

/** The partial matches of one sequence, in slots by key. */
export interface Runs {
  slotsOf(key: string): (Run | undefined)[];
  /** Puts a run in a slot, in the place of the one there. */
  place(run: Run, slot: number, clock: Clock): void;
  remove(run?: Run): void;
  size(): number;
  all(): Run[];
  restore(run: Run): void;
}

/** Gives a run from a snapshot of format 1, which knew one clock for all, the clocks of its events' sources. */
export function adoptRun({ timeline }: Host, run: Run): void {
  if (run.first.clock) return;
  run.first = timeline.adopt(run.events[0], run.first);
  run.last = timeline.adopt(run.events[run.events.length - 1], run.last);
}

export function createRuns(host: Host, maxspan: number): Runs {
  const { timeline } = host;
  const table = createTable<(Run | undefined)[]>(host.maxKeys, (slots) => {
    slots.forEach(remove);
    host.evict();
  });
  const slotsOf = (key: string): (Run | undefined)[] => table.get(key) ?? [];
  const all = (): Run[] => table.save().flatMap(([, slots]) => slots.filter((run): run is Run => !!run));
  const setTimer = timeline.timersOf<Run>(host.laneOf, remove);
  let size = 0;

  function place(run: Run, slot: number, clock: Clock): void {
    const slots = slotsOf(run.id);
    if (run.slot >= 0) {
      slots[run.slot] = undefined;
    } else {
      size++;
      if (maxspan < Infinity) {
        run.expiry ??= timeline.timerAt({ ms: run.first.ms + maxspan, ns: run.first.ns }, clock, expiryQueue);
        setTimer(run.expiry, run.id, run);
      }
    }
    remove(slots[slot]);
    run.slot = slot;
    slots[slot] = run;
    table.set(run.id, slots);
  }

  function remove(run?: Run): void {
    if (!run || run.slot < 0) return;
    const slots = slotsOf(run.id);
    slots[run.slot] = undefined;
    run.slot = -1;
    size--;
    if (run.expiry) timeline.cancel(run.expiry);
    if (!slots.some(Boolean)) table.delete(run.id);
  }

  return {
    slotsOf,
    place,
    remove,
    size: () => size,
    all,
    restore(run) {
      const { slot } = run;
      adoptRun(host, run);
      run.slot = -1;
      place(run, slot, run.first.clock);
    },
  };
}
