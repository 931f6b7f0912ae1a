import type { Detector, DetectorOptions, RuleId } from "../types.ts";
import { createOutbox } from "./outbox.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";

/** The detector of a module with one rule that keeps no state. */
export function singleRuleDetector<E>(
  rule: RuleId,
  matches: (event: E) => boolean,
  options: DetectorOptions<E>,
): Detector<E> {
  const [stats, saved] = startingState(options);
  const outbox = createOutbox(options);
  const doNothing = (): void => {};
  stats.pending = 0;
  return {
    push(event) {
      stats.events++;
      if (!matches(event)) return;
      stats.matches++;
      outbox.queued.push({ rule, kind: "event", keys: [], events: [event] });
      outbox.deliver();
    },
    advance: doNothing,
    elapse: doNothing,
    end: doNothing,
    stop: () => 0,
    snapshot: () => sealSnapshot([stats, []]),
    stats: () => ({ ...stats }),
    discardedRules: saved.map(([id]) => id),
  };
}
