import type { Moment } from "../stream/clock.ts";
import { passesCheck } from "./keys.ts";
import type { Host, Machine } from "./machine.ts";
import type { Sequence, SequenceMachine } from "./sequence.ts";

/** A sequence with an `until` stage. */
export function withUntil<S extends Sequence>(
  host: Host,
  plan: S,
  start: (host: Host, plan: S) => SequenceMachine,
): Machine {
  const machine = start(host, plan);
  const { runs } = machine;
  const until = plan.until!;

  function stopRuns(key: string, moment: Moment): void {
    for (const run of runs.slotsOf(key)) {
      const hasStarted = run && host.timeline.settings.compare(run.first, moment) <= 0;
      if (hasStarted && passesCheck(host, plan.stages[until]!, run)) runs.remove(run);
    }
  }

  return {
    ...machine,
    take(visit, moment) {
      const stops = moment && visit.stages.includes(until);
      if (stops && plan.untilFirst) stopRuns(visit.key, moment);
      machine.take(visit, moment);
      if (stops && !plan.untilFirst) stopRuns(visit.key, moment);
    },
  };
}
