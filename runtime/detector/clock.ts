import { elapsed, type Instant } from "../time/instant.ts";

/** Event time: the latest time that the stream is believed to have reached. Snapshots hold it as it is. */
export interface Clock extends Instant {
  /** The time of the previous event, if that was too far ahead to be believed alone; else infinity. */
  suspect: number;
  /** Where the clock stood before its last leap, a step that one event alone has made; else infinity. */
  beforeLeap: number;
  /** Late events in a row that would be on time but for a leap. */
  strikes: number;
}

export function createClock(): Clock {
  return { ms: -Infinity, ns: 0, suspect: Infinity, beforeLeap: Infinity, strikes: 0 };
}

const strikesAgainstLeap = 8;
const strikesAgainstClock = 1000;

/**
 * Moves the clock for an event. An event more than `horizon` ahead moves nothing until the next one bears it out.
 * A shorter leap is believed, and taken back if the events that follow carry on from where the clock was.
 */
export function tick(clock: Clock, time: Instant, lateness: number, horizon: number): void {
  let ahead = elapsed(clock, time);
  if (ahead > horizon && ahead < Infinity) {
    if (clock.suspect < Infinity) {
      clock.ms = Math.min(clock.suspect, time.ms);
      clock.ns = 0;
      ahead = elapsed(clock, time);
    }
    clock.suspect = time.ms;
    if (ahead > horizon) return;
  }
  clock.suspect = Infinity;
  if (ahead < -lateness) {
    const isBehindLeap = time.ms >= clock.beforeLeap - lateness;
    const isFarBehind = ahead < -horizon - lateness;
    const needed = isBehindLeap ? (isFarBehind ? 1 : strikesAgainstLeap) : isFarBehind ? strikesAgainstClock : Infinity;
    if (++clock.strikes < needed) return;
  } else if (ahead < 0) {
    clock.beforeLeap = Infinity;
    clock.strikes = 0;
    return;
  }
  clock.beforeLeap = ahead > 0 ? clock.ms : Infinity;
  clock.strikes = 0;
  clock.ms = time.ms;
  clock.ns = time.ns;
}
