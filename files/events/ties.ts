import type { Description } from "../../runtime/detector/description.ts";
import { positionOf } from "../../runtime/search/order.ts";
import { elapsed, type Instant } from "../../runtime/time/instant.ts";

const maxHeldEvents = 10_000;
/** One step back in time is not yet a direction. */
const leastSteps = 2;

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
    const isNewestFirst = current.falls >= leastSteps && current.falls > current.rises * 4;
    for (const run of runs) for (const deliver of isNewestFirst ? run.reverse() : run) deliver();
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
      const step = current.time && time ? elapsed(current.time, time) : 0;
      if (step > 0) current.rises++;
      if (step < 0) current.falls++;
      if ((step !== 0 && current.rises + current.falls >= leastSteps) || held === maxHeldEvents) end();
      // An event with no time is tied with none.
      if (step !== 0 || !time || runs.length === 0) runs.push([]);
      current.time = time ?? current.time;
      runs.at(-1)!.push(deliver);
      held++;
    },
    end,
  };
}
