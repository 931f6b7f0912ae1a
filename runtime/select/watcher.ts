import type { Clause } from "./index-plan.ts";

/** A unit on one route. It needs all its clauses, so it is enough to watch one, and to wake when that holds. */
export interface Watcher {
  unit: number;
  clauses: Clause[];
  /** The place of the clause. Past the last, it watches none and wakes for every event. */
  watched: number;
  /** By clause: the share of events that woke it, or -1 if the clause has not been tried. */
  wakeRates: number[];
  /** In the route's present period: how often it woke, and how often it was then put forward for its test. */
  wakes: number;
  tests: number;
  /** The route's count of events when it last woke. */
  wokenAt: number;
}

export function createWatcher(unit: number, clauses: Clause[]): Watcher {
  return { unit, clauses, watched: 0, wakeRates: clauses.map(() => -1), wakes: 0, tests: 0, wokenAt: -1 };
}

/** The units worth testing on the event in hand. */
export interface Selection {
  /** The first `count` of them. */
  candidates: Int32Array;
  count: number;
  /** By unit: it is left out while `eventCount` is less than this. */
  restsUntil: Float64Array;
  eventCount: number;
  /** The route's count of events. */
  turn: number;
}

export function isResting(selection: Selection, unit: number): boolean {
  return selection.restsUntil[unit]! > selection.eventCount;
}

export function putForward(selection: Selection, watcher: Watcher): void {
  watcher.tests++;
  selection.candidates[selection.count++] = watcher.unit;
}

export function wake(selection: Selection, watchers: Watcher[]): void {
  for (let index = 0; index < watchers.length; index++) {
    const watcher = watchers[index]!;
    if (watcher.wokenAt === selection.turn) continue;
    watcher.wokenAt = selection.turn;
    watcher.wakes++;
    if (!isResting(selection, watcher.unit)) putForward(selection, watcher);
  }
}
