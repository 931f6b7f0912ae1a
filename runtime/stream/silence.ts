// For callers who use neither `elapse` nor `advance`: the sources that still send tell how long another has been silent.
import type { Table } from "../collections/table.ts";
import type { Clock, Progress, StreamSettings } from "./clock.ts";
import type { Schedule } from "./schedule.ts";

/** A silence is measured to within this part of `maxSilence`. */
const stepsInTrail = 16;
/**
 * Each event pays for a look at one clock, so that its cost does not grow with their number. So many looks can be saved
 * up, and only where sweep follows sweep does one have to wait.
 */
const looksSavedUp = 10_000;

/** Is called for each event, with its clock and the milliseconds by which it moved that. */
export type Hear = (clock: Clock, step: number) => void;

export function watchSilence(
  { timing, patience, lateness }: StreamSettings,
  schedule: Schedule,
  mainClocks: Table<Clock>,
): Hear {
  const distanceToGo = patience + lateness;

  /** Goes back through the stream, and counts for each clock who has sent since its last event, and who has gone far. */
  function sweep(): void {
    const clocks = new Set([...mainClocks.save().map(([, clock]) => clock), ...schedule.awaitedClocks()]);
    const visits: [place: number, visit: () => void][] = [];
    let alive = 0;
    let sending = 0;
    let gone = 0;
    /** What holds since one place holds for all who fell silent before it. */
    let hasMostGone = false;
    let latestOfGone = -Infinity;

    for (const clock of clocks) {
      const { progress, moved, ms } = clock;
      if (!progress) continue;
      if (moved === 0) alive++;
      const judge = (): void => {
        // The stalest is judged last.
        timing.stalest = progress.waitingSince;
        // A few sources may only be catching up on a backlog, unless their clocks are past this one's too.
        const areMostOfAll = gone > 1 && gone * 2 > alive - (moved === 0 ? 1 : 0);
        if (!(hasMostGone && (areMostOfAll || latestOfGone - ms >= moved + patience))) return;
        // With a maxSilence of 0 the others still have to show that some time has passed.
        clock.moved += patience || 1;
        progress.waitingSince = timing.serial - 1;
        schedule.keepDue(clock);
      };
      const countAsGone = (): void => {
        if (++gone * 2 > sending) hasMostGone = true;
        latestOfGone = Math.max(latestOfGone, ms);
      };
      visits.push(
        [progress.waitingSince + 0.5, judge],
        [progress.heard, () => sending++],
        [progress.goneSince, countAsGone],
      );
    }
    for (const [, visit] of visits.sort((left, right) => right[0] - left[0])) visit();
    timing.sweepAt = Math.max(timing.sweepAt, timing.serial - looksSavedUp) + clocks.size;
  }

  return (clock, step) => {
    if (timing.isDriven || distanceToGo === Infinity) return;
    const place = timing.serial;
    const progress = (clock.progress ??= { distance: 0, trail: [], goneSince: -1 } as unknown as Progress);
    const { trail } = progress;
    progress.heard = progress.waitingSince = place;
    if (step === 0 && trail.length > 0) return;
    const distance = (progress.distance += step);
    if (trail.length === 0 || distance - trail[trail.length - 1]!.distance > distanceToGo / stepsInTrail) {
      trail.push({ place, distance });
    }
    let goneSince = 0;
    while (trail.length > 0 && distance - trail[0]!.distance >= distanceToGo) {
      goneSince = progress.goneSince = trail.shift()!.place;
    }
    // While all sources keep sending, none has waited for as long as this one has run, and there is nothing to find.
    if (goneSince > timing.stalest && place >= timing.sweepAt) sweep();
  };
}
