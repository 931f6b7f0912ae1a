// Evidence of a `![..]` that follows a step is needed only by an event that comes out of order. So while events are in
// order it is only listed, and most of it expires without ever being sorted by key or given a timer.
import type { Moment } from "../stream/clock.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { Host } from "./machine.ts";
import { belongsAside, type Sightings } from "./sightings.ts";

const longestJournal = 1024;
const never: Instant = { ms: -Infinity, ns: 0 };

/** @stable */
export interface SavedJournal {
  entries: [key: string, moment: Moment][];
  /** No evidence is later than this, whether it is listed or among the sightings. */
  newest: Instant;
  /** The latest evidence that has expired from the list. */
  expired: Instant;
}

export interface Journal extends Pick<Sightings, "add" | "firstAfter"> {
  save(): SavedJournal;
  /** Without a saved one it starts empty. The sightings must have been restored. */
  restore(saved?: SavedJournal): void;
}

export function createJournal({ timeline, capacity }: Host, maxspan: number, sightings: Sightings): Journal {
  let entries: SavedJournal["entries"] = [];
  let newest = never;
  let expired = never;

  function handOver(): void {
    if (entries.length === 0) return;
    for (const [key, moment] of entries) sightings.add(key, moment);
    entries = [];
  }

  const hasExpired = (moment: Moment): boolean => elapsed(moment, moment.clock) > maxspan;

  return {
    add(key, moment) {
      const isInOrder = elapsed(newest, moment) >= 0;
      if (isInOrder) newest = moment;
      if (!isInOrder || belongsAside(moment) || !timeline.isInStep()) {
        handOver();
        return sightings.add(key, moment);
      }
      while (entries.length > 0 && hasExpired(entries[0]![1])) expired = entries.shift()![1];
      entries.push([key, moment]);
      if (entries.length > longestJournal || entries.length + sightings.entryCount() > capacity) handOver();
    },
    firstAfter(key, moment) {
      if (elapsed(moment, newest) <= 0) return undefined;
      handOver();
      const first = sightings.firstAfter(key, moment);
      // Some of what has expired may have been this key's too, and an open question raises no alert. An event that is
      // behind its own source is judged by its side clock instead, since that may have been set back.
      return first && moment.lateBy === 0 && elapsed(moment, expired) > 0 ? moment : first;
    },
    save: () => ({ entries, newest, expired }),
    restore(saved) {
      entries = saved?.entries ?? [];
      newest = saved?.newest ?? (sightings.entryCount() > 0 ? { ms: Infinity, ns: 0 } : never);
      expired = saved?.expired ?? never;
    },
  };
}
