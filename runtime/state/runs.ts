import { nothing } from "../collections/nothing.ts";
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
  expiry?: Appointment | null;
}

type Slots = (Run | null)[];

/** The partial matches of one sequence, in slots by key. */
export interface Runs {
  slotsOf(key: string): Slots;
  /** Puts a run in a slot of its key, in the place of the one there. */
  put(run: Run, slots: Slots, slot: number, clock: Clock): void;
  /** It gives up its events too. */
  remove(run?: Run | null): void;
  entryCount(): number;
  all(): Run[];
  restore(run: Run): void;
}

/** Gives a run from a snapshot of format 1, which knew one clock for all, the clocks of its events' sources. */
export function adoptRun({ timeline }: Host, run: Run): void {
  const { first, last, events } = run;
  if (first.clock) return;
  run.first = timeline.adopt(events[0], first);
  run.last = timeline.adopt(events[events.length - 1], last);
}

export function createRuns(host: Host, maxspan: number): Runs {
  const { timeline } = host;
  const table = createTable<Slots>(host.capacity, (slots) => {
    slots.forEach(remove);
    host.evict();
  });
  const slotsOf = (key: string): Slots => table.get(key) ?? [null];
  const all = (): Run[] => table.save().flatMap(([, slots]) => slots.filter(Boolean) as Run[]);
  const setTimer = timeline.timerSetter<Run>(({ id }) => host.laneOf(id), remove);
  let size = 0;

  function put(run: Run, slots: Slots, slot: number, clock: Clock): void {
    if (run.slot >= 0) {
      slots[run.slot] = null;
    } else {
      size++;
      if (maxspan < Infinity) {
        run.expiry ??= timeline.timerAfter(run.first, maxspan, clock, expiryQueue);
        setTimer(run.expiry, run);
      }
    }
    remove(slots[slot]);
    run.slot = slot;
    slots[slot] = run;
    table.set(run.id, slots);
  }

  function remove(run?: Run | null): void {
    if (!run || run.slot < 0) return;
    const slots = slotsOf(run.id);
    slots[run.slot] = null;
    run.slot = -1;
    // An engine collects old objects seldom, and until then they keep all that they hold alive.
    run.events = nothing;
    size--;
    if (run.expiry) timeline.cancel(run.expiry);
    if (!slots.some(Boolean)) table.remove(run.id);
  }

  return {
    slotsOf,
    put,
    remove,
    entryCount: () => size,
    all,
    restore(run) {
      const { slot } = run;
      adoptRun(host, run);
      run.slot = -1;
      put(run, slotsOf(run.id), slot, run.first.clock);
    },
  };
}

/** A copy, which goes on while the run stays in its slot. */
export function forkRun(run: Run): Run {
  return { ...run, keys: [...run.keys], slot: -1, expiry: null };
}
