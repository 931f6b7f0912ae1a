// Complete matches that wait for clocks to close their `![..]` windows.
import { type HeapItem, heapPop, heapPush, heapRemove } from "../collections/heap.ts";
import { createTable } from "../collections/table.ts";
import type { Moment } from "../stream/clock.ts";
import type { Appointment } from "../stream/schedule.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { Host } from "./machine.ts";
import type { Run } from "./runs.ts";

/** Snapshots hold it as it is. @stable */
export interface Window<R extends Run = Run> extends HeapItem {
  run: R;
  /** Evidence of a trailing `![..]` cancels the match if it comes after the run's last event, and no later than this. */
  limit: Instant;
  /** One for each source that must still pass the end of the window. */
  timers: Appointment[];
}

/** The windows of one key, arranged so that evidence meets only those that it can cancel. */
interface KeyWindows<R extends Run> {
  /** The earliest start first. */
  open: Window<R>[];
  /** Those whose limit some evidence has passed, which only an earlier one can still cancel. The latest limit first. */
  passed: Window<R>[];
  latestStart: Instant;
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

export function createWindows<R extends Run>(host: Host, onClose: (run: R) => void): Windows<R> {
  const { timeline, ending } = host;
  const byStart = (left: Window, right: Window): number => elapsed(right.run.last, left.run.last);
  const byLimit = (left: Window, right: Window): number => elapsed(left.limit, right.limit);
  const byKey = new Map<string, KeyWindows<R>>();
  const table = createTable<Window<R>, Window<R>>(host.capacity, (window) => {
    drop(window);
    host.evict();
  });

  function drop(window: Window<R>): void {
    const windows = byKey.get(window.run.id);
    if (windows) {
      heapRemove(windows.open, window, byStart);
      heapRemove(windows.passed, window, byLimit);
      if (windows.open.length + windows.passed.length === 0) byKey.delete(window.run.id);
    }
    table.delete(window);
    window.timers.forEach(timeline.cancel);
  }

  function close(window: Window<R>, timer: Appointment): void {
    window.timers = window.timers.filter((other) => other !== timer);
    if (window.timers.length > 0) return;
    drop(window);
    if (ending.abandoned === null) onClose(window.run);
    else ending.abandoned++;
  }

  return {
    add(window) {
      const { id, last } = window.run;
      const windows = byKey.get(id) ?? { open: [], passed: [], latestStart: last };
      byKey.set(id, windows);
      if (elapsed(windows.latestStart, last) > 0) windows.latestStart = last;
      heapPush(windows.open, window, byStart);
      for (const timer of window.timers) timeline.setTimer(timer, host, id, () => close(window, timer));
      table.set(window, window);
    },
    cancelTrailing(key, moment, counts) {
      const windows = byKey.get(key);
      if (!windows) return;
      const { open, passed } = windows;
      const spared: Window<R>[] = [];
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
      for (const window of [...windows.open, ...windows.passed]) if (counts(window.run)) drop(window);
    },
    entryCount: table.entryCount,
    save: () => table.save().map(([, window]) => window),
  };
}
