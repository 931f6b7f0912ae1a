import { elapsed, type Instant } from "../time/instant.ts";
import { joinKeys, passesCheck } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";
import { createRuns, type Run, type Runs } from "./runs.ts";

export interface Sequence extends Correlation {
  /** The stage of each event of a match. `runs=3` repeats one; `![..]` stages are not here. */
  steps: number[];
  maxspan: number;
}

/** Where `![..]` stages take part. */
export interface SequenceHooks {
  runs: Runs;
  /** The run is about to take the event at hand. */
  extending(run: Run, time: Instant): void;
  complete(run: Run): void;
}

export function sequence(host: Host, plan: Sequence, hooks?: SequenceHooks): Machine {
  const { stages, steps, until = -1, untilFirst } = plan;
  const runs = hooks?.runs ?? createRuns(host, plan.maxspan);

  function takeStep(step: number, time: Instant): void {
    const stage = stages[steps[step]];
    for (const [id, keys] of joinKeys(host, plan, steps[step])) {
      let run = step > 0 ? runs.slotsOf(id)[step - 1] : undefined;
      if (step > 0 && (!run || elapsed(run.data.last, time) < 0)) continue;
      if (!passesCheck(host, stage, run?.data)) continue;
      if (!run) run = runs.add({ id, keys, events: [], first: time, last: time, slot: -1 });
      else if (stage.fork) run = runs.add({ ...run.data, slot: -1 }, run);
      hooks?.extending(run, time);
      const { data } = run;
      data.events = data.events.concat([host.reader.event]);
      data.last = time;
      if (step < steps.length - 1) {
        runs.place(run, step);
      } else if (hooks) {
        hooks.complete(run);
      } else {
        runs.remove(run);
        host.emit(host.match([...data.keys], data.events));
      }
    }
  }

  function stop(): void {
    for (const [id] of joinKeys(host, plan, until)) {
      for (const run of runs.slotsOf(id).slice(0, steps.length)) {
        if (run && passesCheck(host, stages[until], run.data)) runs.remove(run);
      }
    }
  }

  return {
    ...runs,
    ignores: (stage) => runs.size() === 0 && stage !== until && stage > steps[0],
    accept(fits, time) {
      if (!time) return;
      if (untilFirst && fits.includes(until)) stop();
      for (let step = steps.length; step-- > 0;) if (fits.includes(steps[step])) takeStep(step, time);
      if (!untilFirst && fits.includes(until)) stop();
    },
  };
}
