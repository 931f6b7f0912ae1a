// Items in the order of their start, for finding those that start within a span after some time. Each span of time has
// a ring of its own, so that an item or a question from one clock never walks past those of a clock far ahead of it.
import { asOwnRing, type Linked, moveToFreshest, unlink } from "../collections/ring.ts";
import { elapsed, type Instant } from "../time/instant.ts";

interface Start<T> extends Linked {
  time: Instant;
  item: T;
}

export interface Starts<T> {
  add(item: T, time: Instant): void;
  remove(item: T): void;
  /** All that start after this time and within the span of it, and perhaps some that start later. */
  soonAfter(time: Instant): T[];
}

export function createStarts<T>(span: number): Starts<T> {
  const rings = new Map<number, Start<T>>();
  const startsOfItems = new Map<T, Start<T>>();
  const periodOf = ({ ms }: Instant): number => Math.floor(ms / Math.ceil(span + 1));

  return {
    add(item, time) {
      const ring = rings.get(periodOf(time)) ?? asOwnRing({} as Start<T>);
      rings.set(periodOf(time), ring);
      let next = ring;
      while (next.older !== ring && elapsed(time, next.older.time) > 0) next = next.older;
      startsOfItems.set(item, moveToFreshest(next, asOwnRing({ time, item } as Start<T>)));
    },
    remove(item) {
      const start = startsOfItems.get(item)!;
      const isAlone = start.older === start.newer;
      if (isAlone) rings.delete(periodOf(start.time));
      startsOfItems.delete(item);
      unlink(start);
    },
    soonAfter(time) {
      const found: T[] = [];
      for (const ring of [rings.get(periodOf(time)), rings.get(periodOf(time) + 1)]) {
        if (!ring) continue;
        for (let start = ring.older; start !== ring && elapsed(time, start.time) > 0; start = start.older) {
          found.push(start.item);
        }
      }
      return found;
    },
  };
}
