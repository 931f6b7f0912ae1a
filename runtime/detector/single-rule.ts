import type { Detector, DetectorOptions } from "../types.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";

/** The detector of a module with one rule that keeps no state. */
export function singleRuleDetector<E>(
  rule: string,
  matches: (event: E) => boolean,
  options: DetectorOptions<E>,
): Detector<E> {
  const [stats, saved] = startingState(options);
  stats.pending = 0;
  return {
    push(event) {
      stats.events++;
      if (!matches(event)) return;
      stats.matches++;
      options.onMatch({ rule, kind: "event", keys: [], events: [event] });
    },
    advance() {},
    elapse() {},
    end() {},
    stop: () => 0,
    snapshot: () => sealSnapshot([stats, []]),
    stats: () => ({ ...stats }),
    discardedRules: saved.map(([id]) => id),
  };
}
