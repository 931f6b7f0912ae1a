// Complete matches that wait for clocks to close their `![..]` windows.
import { type HeapItem, heapPop, heapPush, heapRemove } from "../collections/heap.ts";
import { asOwnRing, type Linked, membersOf, moveToFreshest, unlink } from "../collections/ring.ts";
import type { Moment } from "../stream/clock.ts";
import { type Appointment, createAppointment } from "../stream/schedule.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { Host } from "./machine.ts";
import type { Run } from "./runs.ts";
import { createStarts, type Starts } from "./starts.ts";

/** As snapshots hold it. @stable */
export interface Window<R extends Run = Run> {
  run: R;
  /** Evidence of a trailing `![..]` cancels the match if it comes after the run's last event, and no later than this. */
  limit: Instant;
  /** One for each source that must still pass the end of the window. */
  timers: Appointment[];
}

interface KeptWindow<R extends Run> extends Window<R>, HeapItem, Linked {
  ofKey: KeyWindows<R>;
}

/** The windows of one key, arranged so that evidence meets only those that it can cancel. */
interface KeyWindows<R extends Run> {
  /** The earliest start first. */
  open: KeptWindow<R>[];
  /** Those whose limit some evidence has passed, which only an earlier one can still cancel. The latest limit first. */
  passed: KeptWindow<R>[];
  latestStart: Instant;
  /** All of them again, once evidence has come out of order. */
  starts: Starts<KeptWindow<R>> | null;
}

export interface Windows<R extends Run> {
  add(window: Window<R>): void;
  /** Drops the windows of the key that hold this moment, and for which the evidence counts. */
  cancelTrailing(key: string, moment: Moment, counts: (run: R) => boolean): void;
  /** The same for evidence from before a match's last event, which only an event out of order can be. */
  cancelEarlier(key: string, moment: Moment, counts: (run: R) => boolean): void;
  entryCount(): number;
  save(): Window<R>[];
}

const isSet = (timer: Appointment): boolean => timer.heapPlace >= 0;

export function createWindows<R extends Run>(host: Host, maxspan: number, onClose: (run: R) => void): Windows<R> {
  const { timeline, ending } = host;
  const byStart = (left: Window, right: Window): number => elapsed(right.run.last, left.run.last);
  const byLimit = (left: Window, right: Window): number => elapsed(left.limit, right.limit);
  const byKey = new Map<string, KeyWindows<R>>();
  const byAge = asOwnRing({} as KeptWindow<R>);
  const setTimer = timeline.timerSetter<KeptWindow<R>>(({ run }) => host.laneOf(run.id), close);
  let count = 0;

  function drop(window: KeptWindow<R>): void {
    const { open, passed, starts } = window.ofKey;
    starts?.remove(window);
    heapRemove(open, window, byStart);
    heapRemove(passed, window, byLimit);
    if (open.length + passed.length === 0) byKey.delete(window.run.id);
    unlink(window);
    count--;
    for (const timer of window.timers) timeline.cancel(timer);
  }

  function close(window: KeptWindow<R>): void {
    if (window.timers.some(isSet)) return;
    drop(window);
    if (ending.abandoned === null) onClose(window.run);
    else ending.abandoned++;
  }

  function startsOf({ open, passed }: KeyWindows<R>): Starts<KeptWindow<R>> {
    const starts = createStarts<KeptWindow<R>>(maxspan);
    for (const window of [...open, ...passed].sort(byStart)) starts.add(window, window.run.last);
    return starts;
  }

  return {
    add({ run, limit, timers }) {
      const known = byKey.get(run.id);
      const window = { run, limit, timers, heapPlace: 0, older: byAge, newer: byAge, ofKey: known } as KeptWindow<R>;
      if (known) {
        heapPush(known.open, window, byStart);
        known.starts?.add(window, run.last);
        if (elapsed(known.latestStart, run.last) > 0) known.latestStart = run.last;
      } else {
        byKey.set(run.id, (window.ofKey = { open: [window], passed: [], latestStart: run.last, starts: null }));
      }
      for (const timer of timers) setTimer(timer, window);
      moveToFreshest(byAge, asOwnRing(window));
      if (++count <= host.capacity) return;
      drop(byAge.newer);
      host.evict();
    },
    cancelTrailing(key, moment, counts) {
      const windows = byKey.get(key);
      if (!windows) return;
      const { open, passed } = windows;
      const spared: KeptWindow<R>[] = [];
      while (passed.length > 0 && elapsed(moment, passed[0]!.limit) >= 0)
        heapPush(open, heapPop(passed, byLimit), byStart);
      while (open.length > 0 && elapsed(open[0]!.run.last, moment) > 0) {
        const window = heapPop(open, byStart);
        if (elapsed(window.limit, moment) > 0) heapPush(passed, window, byLimit);
        else if (counts(window.run)) drop(window);
        else spared.push(window);
      }
      for (const window of spared) heapPush(open, window, byStart);
      if (open.length + passed.length > 0) byKey.set(key, windows);
    },
    cancelEarlier(key, moment, counts) {
      const windows = byKey.get(key);
      if (!windows || elapsed(moment, windows.latestStart) <= 0) return;
      for (const window of (windows.starts ??= startsOf(windows)).soonAfter(moment))
        if (counts(window.run)) drop(window);
    },
    entryCount: () => count,
    save: () =>
      membersOf(byAge).map(({ run, limit, timers }) => ({
        run,
        limit,
        timers: timers.filter(isSet).map((timer) => createAppointment(timer, timer.clock, timer.queue)),
      })),
  };
}
