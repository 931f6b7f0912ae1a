import type { Description } from "../../runtime/detector/description.ts";
import { positionOf } from "../../runtime/search/order.ts";
import { elapsed, type Instant } from "../../runtime/time/instant.ts";

const maxHeldEvents = 10_000;
/** One step back in time is not yet a direction. */
const leastSteps = 2;

/** How the times of a file's events have changed from one to the next. */
export interface Direction {
  time: Instant | null;
  rises: number;
  falls: number;
}

/** Gives the milliseconds from the last time to this one. */
export function stepTo(direction: Direction, time: Instant | null): number {
  const step = direction.time && time ? elapsed(direction.time, time) : 0;
  if (step > 0) direction.rises++;
  if (step < 0) direction.falls++;
  direction.time = time ?? direction.time;
  return step;
}

export const isNewestFirst = ({ rises, falls }: Direction): boolean => falls >= leastSteps && falls > rises * 4;

export interface TieTurner {
  /** `deliver` is called when the event's turn has come. */
  add(event: unknown, file: string, deliver: () => void): void;
  end(): void;
}

/** Events of one time count in order of arrival. In a file that runs newest first, that order is backwards too. */
export function createTieTurner(description: Description): TieTurner {
  /** Runs of events that share a time. */
  let runs: (() => void)[][] = [];
  let held = 0;
  let current = { file: "", time: null as Instant | null, rises: 0, falls: 0 };
  function end(): void {
    for (const run of runs) for (const deliver of isNewestFirst(current) ? run.reverse() : run) deliver();
    runs = [];
    held = 0;
  }
  return {
    add(event, file, deliver) {
      const { time } = positionOf(description, event, 0);
      if (file !== current.file) {
        end();
        current = { file, time, rises: 0, falls: 0 };
      }
      const step = stepTo(current, time);
      if ((step !== 0 && current.rises + current.falls >= leastSteps) || held === maxHeldEvents) end();
      // An event with no time is tied with none.
      if (step !== 0 || !time || runs.length === 0) runs.push([]);
      runs.at(-1)!.push(deliver);
      held++;
    },
    end,
  };
}
