// Each source has a main clock. An event that does not fit it goes to a side clock, and moves nothing else:
// only the events that follow show whether it was a wrong timestamp, a straggler, or the start of a new time.
import { createTable, type Table } from "../collections/table.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import { type Clock, createClock, silenceOf, type Stream, type StreamSettings } from "./clock.ts";
import { expiryQueue, heldQueue, type Schedule, windowQueue } from "./schedule.ts";

/** So many late events in a row mean that the clock was set back. From beyond the horizon, two do. */
const eventsToFollowNear = 8;
const eventsToFollowFar = 2;
/** The doubt of a side clock that holds one event from beyond the horizon, until the next bears it out. */
export const suspectDoubt = -1;

/** Where an event belongs. It is written anew for each event, so that one which no rule wants allocates nothing. */
export interface Placing {
  clock: Clock;
  lateBy: number;
  /** Milliseconds by which it has moved its source on. */
  step: number;
}

export interface Sources {
  mainClocks: Table<Clock>;
  clear(): void;
  place(source: string, time: Instant): Placing;
}

/** `onRefuted` is given a suspect clock whose event has proved to be wrongly dated. */
export function createSources(
  stream: Stream,
  { maxKeys, maxLateness, maxSilence, horizon }: StreamSettings,
  schedule: Schedule,
  onEvict: () => void,
  onRefuted: (suspect: Clock) => void,
): Sources {
  const mainClocks = createTable<Clock>(maxKeys, (clock) => {
    if (schedule.queueOf(clock, heldQueue).length > 0) onEvict();
    dropSide(clock);
    releaseHeld(clock);
  });
  const placing = { clock: createClock(stream, "", { ms: 0, ns: 0 }, 0), lateBy: 0, step: 0 };

  let freshest: Clock | undefined;

  function freshen(clock: Clock): void {
    freshest = clock;
    mainClocks.set(clock.source, clock);
  }

  function releaseHeld(clock: Clock): void {
    const held = schedule.queueOf(clock, heldQueue);
    while (held.length > 0) held[0]!.keep();
  }

  function fits(clock: Clock, time: Instant): boolean {
    const ahead = elapsed(clock, time);
    return ahead >= -maxLateness && ahead <= horizon + silenceOf(stream, clock);
  }

  /** The main clock has passed the side clock, and takes over its timers. */
  function absorbSide(main: Clock, side: Clock): void {
    main.side = undefined;
    releaseHeld(side);
    for (const timer of [windowQueue, expiryQueue].flatMap((queue) => schedule.queueOf(side, queue))) {
      schedule.remove(timer);
      timer.clock = main;
      schedule.add(timer);
    }
  }

  const isJustBehind = (side: Clock, time: Instant): boolean =>
    elapsed(side, time) > maxLateness && elapsed(side, time) <= horizon;

  /** A side clock that is far off keeps its timers, and is from then on a source that has fallen silent. */
  function dropSide(main: Clock): void {
    const { side } = main;
    main.side = undefined;
    if (!side || side.doubt === suspectDoubt) return;
    if (isJustBehind(side, main)) absorbSide(main, side);
    else releaseHeld(side);
  }

  function startSide(main: Clock, time: Instant, doubt: number): Clock {
    dropSide(main);
    main.side = createClock(stream, main.source, time, doubt);
    return main.side;
  }

  function followSide(main: Clock, side: Clock): Clock {
    main.side = undefined;
    side.side = main;
    side.doubt = 0;
    freshen(side);
    return side;
  }

  function settleSuspect(main: Clock, suspect: Clock, time: Instant): Clock {
    if (elapsed(main, time) > elapsed(time, suspect)) {
      absorbSide(followSide(main, suspect), main);
      // A leap counts for little, because a clock that was set forward says nothing of the time that has passed.
      suspect.progress = main.progress;
      placing.step = maxSilence / 2;
      return suspect;
    }
    if (elapsed(time, main) <= maxLateness) {
      main.side = undefined;
      suspect.doubt = eventsToFollowFar;
      onRefuted(suspect);
    }
    return main;
  }

  const eventsToFollow = (main: Clock, time: Instant): number =>
    elapsed(time, main) > horizon ? eventsToFollowFar : eventsToFollowNear;

  function clockForLate(main: Clock, time: Instant): Clock {
    const needed = eventsToFollow(main, time);
    const known = main.side && fits(main.side, time) ? main.side : undefined;
    const side = known ?? startSide(main, time, needed);
    // If the clock was set back, what waits for the old one happened first.
    if (known && known.doubt < needed) releaseHeld(main);
    // `doubt` is 0 on a clock that was the main one before, which an event of its own is enough to follow again.
    side.doubt = Math.max(side.doubt - 1, 0);
    placing.lateBy = elapsed(time, main) - maxLateness;
    return side.doubt === 0 ? followSide(main, side) : side;
  }

  function clockFor(main: Clock, time: Instant): Clock {
    if (main.side?.doubt === suspectDoubt) main = settleSuspect(main, main.side, time);
    const { side } = main;
    if (elapsed(time, main) > maxLateness) return clockForLate(main, time);
    if (!fits(main, time))
      return side && fits(side, time) ? followSide(main, side) : startSide(main, time, suspectDoubt);
    if (side && isJustBehind(side, time)) absorbSide(main, side);
    else if (side && side.doubt > 0) side.doubt = eventsToFollow(main, side);
    return main;
  }

  function createMainClock(source: string, time: Instant): Clock {
    const clock = createClock(stream, source, time, 0);
    // `advance` speaks for sources that have not been heard of too.
    clock.floor = -Infinity;
    return clock;
  }

  return {
    mainClocks,
    clear() {
      mainClocks.end();
      freshest = undefined;
    },
    place(source, time) {
      // Most often the source is that of the event before, and so the freshest already.
      let main = freshest;
      if (main?.source !== source) {
        main = mainClocks.get(source) ?? createMainClock(source, time);
        freshen(main);
      }
      if (main.floor < stream.floor) {
        main.floor = stream.floor;
        if (main.ms < main.floor) Object.assign(main, { ms: main.floor, ns: 0 });
      }
      placing.lateBy = 0;
      placing.step = 0;
      const isUsual = !main.side && time.ms >= main.ms && time.ns >= main.ns && time.ms - main.ms < horizon;
      const clock = isUsual ? main : clockFor(main, time);
      const ahead = elapsed(clock, time);
      if (ahead > 0) {
        clock.ms = time.ms;
        clock.ns = time.ns;
        placing.step += ahead;
      }
      clock.tick = stream.tick;
      clock.moved = 0;
      placing.clock = clock;
      return placing;
    },
  };
}
