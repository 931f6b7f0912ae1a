// For callers who use neither `elapse` nor `advance`: the sources that still send tell how long another has been silent.
import { type Clock, type Progress, type Stream, type StreamSettings } from "./clock.ts";
import type { Schedule } from "./schedule.ts";

/** A silence is measured to within this part of `maxSilence`. */
const stepsInTrail = 16;
/** Looking at all clocks is paid for by events, so that the cost of an event does not grow with their number. */
const clocksPerEvent = 4;
const clocksForFree = 64;

/** Part of a snapshot. @stable */
export interface SweepBudget {
  /** How many clocks may be looked at. */
  credit: number;
  isWanted: boolean;
}

/** Gives the function to call for each event, with its clock and the milliseconds by which it moved that. */
export function watchSilence(
  stream: Stream & SweepBudget,
  { maxSilence, maxLateness }: StreamSettings,
  schedule: Schedule,
  mainClocks: () => Clock[],
): (clock: Clock, step: number) => void {
  const distanceToGo = maxSilence + maxLateness;

  /** Goes back through the stream, and counts for each clock who has sent since its last event, and who has gone far. */
  function sweep(): void {
    const clocks = [...new Set([...mainClocks(), ...schedule.clocks()])].filter((clock) => clock.progress);
    const alive = clocks.filter((clock) => clock.moved === 0).length;
    const silent: Clock[] = [];
    let sending = 0;
    let gone = 0;
    /** What holds since one place holds for all who fell silent before it. */
    let hasMostGone = false;
    let latestOfGone = -Infinity;

    function judge(clock: Clock): void {
      // A few sources may only be catching up on a backlog, unless their clocks are past this one's too.
      const areMostOfAll = gone > 1 && gone * 2 > alive - (clock.moved === 0 ? 1 : 0);
      const arePast = latestOfGone - clock.ms >= clock.moved + maxSilence;
      if (hasMostGone && (areMostOfAll || arePast)) silent.push(clock);
    }

    const visits = clocks.flatMap((clock) => [
      { place: clock.progress!.waitingSince + 0.5, visit: () => judge(clock) },
      { place: clock.progress!.heard, visit: () => sending++ },
      {
        place: clock.progress!.goneSince,
        visit() {
          gone++;
          hasMostGone ||= gone * 2 > sending;
          latestOfGone = Math.max(latestOfGone, clock.ms);
        },
      },
    ]);
    for (const { visit } of visits.sort((left, right) => right.place - left.place)) visit();
    for (const clock of silent) {
      // With a maxSilence of 0 the others still have to show that some time has passed.
      clock.moved += maxSilence || 1;
      clock.progress!.waitingSince = stream.serial - 1;
      schedule.keepDue(clock);
    }
    stream.credit -= Math.max(clocks.length - clocksForFree, 0);
    stream.isWanted = false;
  }

  return (clock, step) => {
    if (stream.isDriven || distanceToGo === Infinity) return;
    const place = stream.serial;
    const progress: Progress = (clock.progress ??= {
      distance: 0,
      trail: [],
      heard: 0,
      waitingSince: 0,
      goneSince: -1,
    });
    const { trail } = progress;
    progress.heard = progress.waitingSince = place;
    progress.distance += step;
    if (trail.length === 0 || progress.distance - trail[trail.length - 1]!.distance > distanceToGo / stepsInTrail) {
      trail.push({ place, distance: progress.distance });
    }
    while (trail.length > 0 && progress.distance - trail[0]!.distance >= distanceToGo) {
      progress.goneSince = trail.shift()!.place;
      stream.isWanted = true;
    }
    stream.credit += clocksPerEvent;
    if (stream.isWanted && stream.credit > 0) sweep();
  };
}
