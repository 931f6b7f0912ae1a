// Evidence that was evicted leaves a trace of fixed size: for each period of `maxspan`, the latest time lost, and a bit
// for each of a few classes of keys. So a match can be dropped that had no evidence, but none is released that had some.
import { hashFolded } from "../text/fold.ts";
import { elapsed, type Instant } from "../time/instant.ts";

/** @stable */
interface Loss {
  latest: Instant;
  keyClasses: number;
}

/** Sources whose clocks disagree each have their own periods. */
const maxPeriods = 4096;

export interface LostEvidence {
  add(key: string, time: Instant): void;
  /** May evidence of this key have been lost, from within `maxspan` before this time? */
  mayPrecede(key: string, time: Instant): boolean;
  save(): [period: number, loss: Loss][];
  restore(saved: [number, Loss][]): void;
}

export function createLostEvidence(maxspan: number): LostEvidence {
  let losses = new Map<number, Loss>();
  const periodOf = (time: Instant): number => Math.floor(time.ms / Math.max(maxspan, 1));
  const classOf = (key: string): number => 1 << (hashFolded(key) % 29);
  return {
    add(key, { ms, ns }) {
      const time = { ms, ns };
      const loss = losses.get(periodOf(time)) ?? { latest: time, keyClasses: 0 };
      if (elapsed(loss.latest, time) > 0) loss.latest = time;
      loss.keyClasses |= classOf(key);
      losses.set(periodOf(time), loss);
      if (losses.size > maxPeriods) losses = new Map([...losses].slice(maxPeriods / 2));
    },
    mayPrecede: (key, time) =>
      [losses.get(periodOf(time)), losses.get(periodOf(time) - 1)].some(
        (loss) => loss && (loss.keyClasses & classOf(key)) !== 0 && elapsed(loss.latest, time) <= maxspan,
      ),
    save: () => [...losses],
    restore(saved) {
      losses = new Map(saved);
    },
  };
}
