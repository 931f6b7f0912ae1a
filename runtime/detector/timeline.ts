import { type Comparer, heapPop, heapPush } from "../state/heap.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { DetectorStats } from "../types.ts";
import { attempt, type Reader, turnTo } from "../values/reader.ts";
import { type Clock, createClock, tick } from "./clock.ts";
import type { Unit } from "./program.ts";

interface Scheduled extends Instant {
  /** Settles ties: the order of arrival for events, of the rules for timers. */
  rank: number;
  tiebreaker?: unknown;
}

interface HeldEvent extends Scheduled {
  event: unknown;
  fits: Unit[];
}

interface Timer extends Scheduled {
  wake(): void;
}

export type SavedTimeline = [clock: Clock, held: unknown[], suspect?: unknown];

/** Puts the events that rules with state want in order, and runs their timers between them. */
export interface Timeline {
  /** Reads the time of the reader's event. True if the event will be applied at once, before any other. */
  observe(): boolean;
  /** Applies or holds the event just observed, and releases what its time has made due. */
  admit(fits: Unit[] | undefined): void;
  wakeAfter(deadline: Instant, rank: number, wake: () => void): void;
  advance(epochMs: number): void;
  end(): void;
  size(): number;
  save(): SavedTimeline;
  restore(saved: SavedTimeline, test: () => Unit[] | undefined): void;
}

export type StartTimeline = (
  reader: Reader,
  stats: DetectorStats,
  lateness: number,
  capacity: number,
  apply: (fits: Unit[], time: Instant | null) => void,
) => Timeline;

/**
 * `reach` is how many milliseconds ahead of the others one event is believed. It is infinite in a module with no
 * sequence, whose rules prefer events in order but lose none for being late or untimed.
 */
export function orderedBy(
  readTime: (reader: Reader, time: Instant) => boolean,
  reach: number,
  readTiebreaker?: (reader: Reader) => unknown,
  compareTies?: Comparer<unknown>,
): StartTimeline {
  const compare: Comparer<Scheduled> = (left, right) =>
    elapsed(right, left) || compareTies?.(left.tiebreaker ?? null, right.tiebreaker ?? null) || left.rank - right.rank;

  return (reader, stats, lateness, capacity, apply) => {
    const held: HeldEvent[] = [];
    const timers: Timer[] = [];
    const time: Instant = { ms: 0, ns: 0 };
    const clock = createClock();
    const horizon = reach + lateness;
    const lost = reach < Infinity ? 1 : 0;
    /** An event beyond the horizon, until the next one shows whether time has really moved on. */
    let suspect: HeldEvent | undefined;
    let arrivals = 0;
    let isInTime = false;
    let isImmediate = false;

    function wakeBefore(now: Instant, margin: number): void {
      while (timers.length > 0 && elapsed(timers[0], now) > margin) heapPop(timers, compare).wake();
    }

    function heldEventOf(fits: Unit[]): HeldEvent {
      const tiebreaker = readTiebreaker && attempt(readTiebreaker, reader);
      return { ms: time.ms, ns: time.ns, rank: arrivals++, tiebreaker, event: reader.event, fits };
    }

    function settleSuspect(): void {
      if (!suspect) return;
      if (elapsed(clock, suspect) <= horizon) {
        heapPush(held, suspect, compare);
      } else {
        const inHand = reader.event;
        stats.untimed++;
        turnTo(reader, suspect.event);
        apply(suspect.fits, null);
        turnTo(reader, inHand);
      }
      suspect = undefined;
    }

    function releaseFirst(): void {
      const { ms, ns, event, fits } = heapPop(held, compare);
      const at = { ms, ns };
      wakeBefore(at, 0);
      turnTo(reader, event);
      apply(fits, at);
    }

    function releaseDue(): void {
      while (held.length > 0) {
        const waited = elapsed(held[0], clock);
        // An event of the same time with a lower tiebreaker can still come while the wait is just up.
        if (waited < lateness || (waited === lateness && readTiebreaker && lateness > 0)) {
          if (held.length <= capacity) break;
          stats.evicted++;
        }
        releaseFirst();
      }
      wakeBefore(clock, lateness);
    }

    return {
      observe() {
        isInTime = !!attempt(readTime, reader, time);
        if (isInTime) {
          tick(clock, time, lateness, horizon);
          settleSuspect();
          isInTime = elapsed(time, clock) <= lateness;
          if (!isInTime) stats.late += lost;
        } else {
          stats.untimed += lost;
        }
        const isNext =
          lateness === 0 && clock.suspect === Infinity && (held.length === 0 || elapsed(time, held[0]) > 0);
        return (isImmediate = !isInTime || isNext);
      },
      admit(fits) {
        if (fits && isImmediate) {
          wakeBefore(clock, lateness);
          apply(fits, isInTime ? { ms: time.ms, ns: time.ns } : null);
        } else if (fits) {
          suspect = heldEventOf(fits);
          if (elapsed(clock, time) <= horizon) settleSuspect();
        }
        releaseDue();
      },
      wakeAfter: ({ ms, ns }, rank, wake) => heapPush(timers, { ms, ns, rank, wake }, compare),
      advance(epochMs) {
        if (epochMs <= clock.ms) return;
        Object.assign(clock, createClock(), { ms: epochMs });
        settleSuspect();
        releaseDue();
      },
      end() {
        clock.ms = Infinity;
        settleSuspect();
        while (held.length > 0) releaseFirst();
        wakeBefore(clock, 0);
        Object.assign(clock, createClock());
      },
      size: () => held.length + (suspect ? 1 : 0),
      save: () => [clock, [...held].sort(compare).map(({ event }) => event), suspect?.event],
      restore([savedClock, events, suspectEvent], test) {
        Object.assign(clock, savedClock);
        for (const event of [...events, suspectEvent]) {
          if (suspect) heapPush(held, suspect, compare);
          turnTo(reader, event);
          const fits = attempt(readTime, reader, time) && test();
          suspect = fits ? heldEventOf(fits) : undefined;
        }
      },
    };
  };
}
