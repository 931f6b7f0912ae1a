import type { DetectorOptions, Match } from "../types.ts";

/** Matches wait here until the state is whole again, because onMatch may throw, push or take a snapshot. */
export interface Outbox {
  queued: Match[];
  /** How many of them have been handed to onMatch. */
  delivered: number;
  deliver(): void;
}

export function createOutbox<E>(options: DetectorOptions<E>): Outbox {
  const outbox: Outbox = {
    queued: [],
    delivered: 0,
    deliver() {
      // A call from within onMatch leaves its matches to the loop that is running, so the stack stays flat.
      if (outbox.delivered > 0 || outbox.queued.length === 0) return;
      const errors = [];
      while (outbox.delivered < outbox.queued.length) {
        try {
          options.onMatch(outbox.queued[outbox.delivered++] as Match<E>);
        } catch (error) {
          errors.push(error);
        }
      }
      outbox.queued = [];
      outbox.delivered = 0;
      if (errors.length > 0) throw errors[0];
    },
  };
  return outbox;
}
