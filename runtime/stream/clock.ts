// The plain data by which a detector keeps time. Snapshots hold these objects as they are.
import type { Comparer } from "../collections/heap.ts";
import type { Instant } from "../time/instant.ts";
import type { Reader } from "../values/reader.ts";

/** The real time between two calls of `elapse`. @stable */
export interface Tick {
  /** In `Stream.realTime`. Infinite until the tick has ended. */
  end: number;
}

/** What all the sources of a detector share. @stable */
export interface Stream {
  /** Counts events and timers. */
  serial: number;
  /** The milliseconds given to `elapse`, in all. */
  realTime: number;
  tick: Tick;
  /** The latest time given to `advance`. */
  floor: number;
  /** True once the caller has used `elapse` or `advance`. */
  isDriven?: boolean;
  /** The serial before which no one looks for silent clocks. */
  sweepAt: number;
  /** No clock has been waiting since a place before this one. */
  stalest: number;
}

/** Where the schedule has a clock's appointments. A snapshot leaves out what is under a symbol. */
export const agendaKey = /* @__PURE__ */ Symbol();

/** The latest time among a source's events. @stable */
export interface Clock extends Instant {
  source: string;
  /** The tick of its last event. */
  tick: Tick;
  /** Milliseconds by which other sources have moved it on since its last event. */
  moved: number;
  /** The `Stream.floor` that it has been raised to. */
  floor: number;
  /** For events of the same source that do not fit this clock: late ones, or one that is far ahead. */
  side?: Clock | null;
  /** How many more events in a row a side clock needs to become its source's main one. 0 once it has been that. */
  doubt: number;
  progress?: Progress | null | undefined;
  [agendaKey]?: object | null;
}

/** How far a clock has run, for callers who do not say how real time passes. Places in the stream are serials. @stable */
export interface Progress {
  /** In milliseconds. */
  distance: number;
  /** The distance at some recent places. */
  trail: { place: number; distance: number }[];
  /** The place of its last event. */
  heard: number;
  /** That, or the place where it was last moved on. */
  waitingSince: number;
  /** The latest place since which it has run for `maxSilence`. */
  goneSince: number;
}

/** A place in the order of events: by time, then tiebreaker, then rank. @stable */
export interface Ordered extends Instant {
  tiebreaker?: unknown;
  /** For an event, the order of arrival. */
  rank: number;
}

/** When an event happened. @stable */
export interface Moment extends Ordered {
  clock: Clock;
  /** Milliseconds by which it came more than `maxLateness` behind its source, or 0. */
  lateBy: number;
  /** It has been counted for coming behind its key. */
  isCountedLate?: boolean;
  /** It was applied early to stay within `maxKeys`, so earlier events may still come. */
  isHurried?: boolean;
}

/** A detector's options, with their defaults. */
export interface Limits {
  /** `maxKeys` */
  capacity: number;
  /** `maxLateness` */
  lateness: number;
  /** `maxSilence` */
  patience: number;
}

export interface StreamSettings extends Limits {
  reader: Reader;
  timing: Stream;
  compare: Comparer<Ordered>;
  /** Only in a module with a tiebreaker. */
  compareTies?: Comparer<Ordered> | undefined;
  /** How many milliseconds one event alone may move its source's clock. */
  horizon: number;
}

export function createClock(stream: Stream, source: string, { ms, ns }: Instant, doubt: number): Clock {
  return {
    ms,
    ns,
    source,
    tick: stream.tick,
    moved: 0,
    // `advance` speaks for sources that have not been heard of too.
    floor: -Infinity,
    side: null,
    doubt,
    progress: null,
    [agendaKey]: null,
  };
}

/** Milliseconds for which the clock has had no event. */
export function silenceOf(stream: Stream, clock: Clock): number {
  return Math.max(stream.realTime - clock.tick.end, 0) + clock.moved;
}
