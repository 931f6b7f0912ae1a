// Each source has a main clock. An event that does not fit it goes to a side clock, and moves nothing else:
// only the events that follow show whether it was a wrong timestamp, a straggler, or the start of a new time.
import { createTable, type Table } from "../collections/table.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { DetectorStats } from "../types.ts";
import { type Clock, createClock, silenceOf, type StreamSettings } from "./clock.ts";
import { expiryQueue, heldQueue, type Schedule, windowQueue } from "./schedule.ts";
import { watchSilence } from "./silence.ts";

/** So many late events in a row mean that the clock was set back. From beyond the horizon, two do. */
const eventsToFollowNear = 8;
const eventsToFollowFar = 2;
/** The doubt of a side clock that holds one event from beyond the horizon, until the next bears it out. */
export const suspectDoubt = -1;

/** An event's time, and where it belongs. It is written anew for each event, so that most allocate nothing. */
export interface Arrival extends Instant {
  clock: Clock;
  lateBy: number;
}

export interface Sources {
  mainClocks: Table<Clock>;
  /** Takes an arrival with its time, and writes the rest. */
  locate(source: string, arrival: Arrival): void;
  /** The source's main clock, moved on to this time however far that is. */
  adopt(source: string, time: Instant): Clock;
}

/** `onRefuted` is given a suspect clock whose event has proved to be wrongly dated. */
export function createSources(
  settings: StreamSettings,
  schedule: Schedule,
  totals: DetectorStats,
  onRefuted: (suspect: Clock) => void,
): Sources {
  const { timing, capacity, lateness, patience, horizon } = settings;
  const mainClocks = createTable<Clock>(capacity, (clock) => {
    if (schedule.queueOf(clock, heldQueue).length > 0) totals.evicted++;
    dropSide(clock);
    releaseHeld(clock);
  });
  const hear = watchSilence(settings, schedule, mainClocks);

  function makeMain(clock: Clock): Clock {
    mainClocks.set(clock.source, clock);
    return clock;
  }

  function releaseHeld(clock: Clock): void {
    const held = schedule.queueOf(clock, heldQueue);
    while (held.length > 0) held[0]!.keep(held[0]!);
  }

  function fits(clock: Clock, time: Instant): boolean {
    const ahead = elapsed(clock, time);
    return ahead >= -lateness && ahead <= horizon + silenceOf(timing, clock);
  }

  /** The main clock has passed the side clock, and takes over its timers. */
  function absorbSide(main: Clock, side: Clock): void {
    main.side = null;
    releaseHeld(side);
    for (const timer of [...schedule.queueOf(side, windowQueue), ...schedule.queueOf(side, expiryQueue)]) {
      schedule.cancel(timer);
      timer.clock = main;
      schedule.book(timer, timer.keep, timer.about);
    }
  }

  const isJustBehind = (side: Clock, time: Instant): boolean =>
    elapsed(side, time) > lateness && elapsed(side, time) <= horizon;

  /** A side clock that is far off keeps its timers, and is from then on a source that has fallen silent. */
  function dropSide(main: Clock): void {
    const { side } = main;
    main.side = null;
    if (!side || side.doubt === suspectDoubt) return;
    if (isJustBehind(side, main)) absorbSide(main, side);
    else releaseHeld(side);
  }

  function startSide(main: Clock, time: Instant, doubt: number): Clock {
    dropSide(main);
    const side = createClock(timing, main.source, time, doubt);
    side.floor = timing.floor;
    return (main.side = side);
  }

  function followSide(main: Clock, side: Clock): Clock {
    main.side = null;
    side.side = main;
    side.doubt = 0;
    return makeMain(side);
  }

  function settleSuspect(main: Clock, suspect: Clock, time: Instant): Clock {
    if (elapsed(main, time) > elapsed(time, suspect)) {
      absorbSide(followSide(main, suspect), main);
      // A leap counts for little, because a clock that was set forward says nothing of the time that has passed.
      suspect.progress = main.progress;
      hear(suspect, patience / 2);
      return suspect;
    }
    if (elapsed(time, main) <= lateness) {
      main.side = null;
      suspect.doubt = eventsToFollowFar;
      onRefuted(suspect);
    }
    return main;
  }

  const eventsToFollow = (main: Clock, time: Instant): number =>
    elapsed(time, main) > horizon ? eventsToFollowFar : eventsToFollowNear;

  function clockForLate(main: Clock, time: Arrival): Clock {
    const needed = eventsToFollow(main, time);
    const known = main.side && fits(main.side, time) && main.side;
    const side = known || startSide(main, time, needed);
    // If the clock was set back, what waits for the old one happened first.
    if (known && known.doubt < needed) releaseHeld(main);
    // `doubt` is 0 on a clock that was the main one before, which an event of its own is enough to follow again.
    side.doubt = Math.max(side.doubt - 1, 0);
    time.lateBy = elapsed(time, main) - lateness;
    return side.doubt === 0 ? followSide(main, side) : side;
  }

  function clockFor(main: Clock, time: Arrival): Clock {
    if (main.side?.doubt === suspectDoubt) main = settleSuspect(main, main.side, time);
    const { side } = main;
    if (elapsed(time, main) > lateness) return clockForLate(main, time);
    if (!fits(main, time)) {
      if (side && fits(side, time)) return followSide(main, side);
      // A source that sends seldom leaps with every event, and this one may just have borne the last leap out.
      schedule.keepDue(main);
      return startSide(main, time, suspectDoubt);
    }
    // Where two clocks take turns under one name, the timers of the one that leads must not be moved at every turn.
    if (side && isJustBehind(main, side) && elapsed(side, time) >= 0) {
      absorbSide(followSide(main, side), main);
      return side;
    }
    if (side && isJustBehind(side, time)) absorbSide(main, side);
    else if (side && side.doubt > 0) side.doubt = eventsToFollow(main, side);
    return main;
  }

  const mainClockOf = (source: string, time: Instant): Clock =>
    mainClocks.refresh(source) ?? makeMain(createClock(timing, source, time, 0));

  /** Gives the milliseconds by which it has moved. */
  function moveOn(clock: Clock, time: Instant): number {
    const ahead = elapsed(clock, time);
    if (ahead <= 0) return 0;
    clock.ms = time.ms;
    clock.ns = time.ns;
    return ahead;
  }

  return {
    mainClocks,
    locate(source, arrival) {
      const main = mainClockOf(source, arrival);
      if (main.floor < timing.floor) moveOn(main, { ms: (main.floor = timing.floor), ns: 0 });
      arrival.lateBy = 0;
      const clock = (arrival.clock = !main.side && fits(main, arrival) ? main : clockFor(main, arrival));
      clock.tick = timing.tick;
      clock.moved = 0;
      timing.serial++;
      hear(clock, moveOn(clock, arrival));
    },
    adopt(source, time) {
      const clock = mainClockOf(source, time);
      moveOn(clock, time);
      hear(clock, 0);
      return clock;
    },
  };
}
