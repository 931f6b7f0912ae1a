import type { Clock, Moment } from "../stream/clock.ts";
import { suspectDoubt } from "../stream/sources.ts";
import { elapsed } from "../time/instant.ts";
import { createKeyOrder, type SavedKeyOrder } from "./key-order.ts";
import { passesCheck, visitsByKey } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";
import { createRuns, type Run, type Runs } from "./runs.ts";

export interface Sequence extends Correlation {
  /** The stage of each event of a match. `runs=3` repeats one; `![..]` stages are not here. */
  steps: number[];
  maxspan: number;
}

/** Format 1 had the order of the keys first, which is now that of the runs, and nothing after the runs. */
export type SavedSequence = [unused: unknown[], runs: Run[], keyOrder?: SavedKeyOrder];

/** Where `![..]` stages take part. */
export interface SequenceHooks {
  runs: Runs;
  /** The run is about to take the event at hand. */
  extending(run: Run, moment: Moment): void;
  complete(run: Run): void;
}

export function sequence(host: Host, plan: Sequence, hooks?: SequenceHooks): Machine {
  const { stages, steps, maxspan, until = -1, untilFirst } = plan;
  const { timeline } = host;
  const runs = hooks?.runs ?? createRuns(host, maxspan);
  let keyOrder = createKeyOrder(host);

  /** Is an event out of order, or of doubtful date, so that it must not displace the partial match in its slot? */
  function mustStandAside({ last }: Run, moment: Moment): boolean {
    return timeline.countIfBehind(moment, last) || moment.clock.doubt === suspectDoubt;
  }

  /** Each slot has a second, for a run that stands aside. It serves the events that cannot follow the first. */
  const aside = (slot: number): number => slot + steps.length;

  function place(run: Run, slot: number, clock: Clock): void {
    const slots = runs.slotsOf(run.id);
    const rival = slots[slot];
    if (rival && mustStandAside(rival, run.last)) return runs.place(run, aside(slot), clock);
    runs.remove(slots[aside(slot)]);
    runs.place(run, slot, clock);
  }

  function runBefore(step: number, key: string, moment: Moment): Run | undefined {
    const slots = runs.slotsOf(key);
    const usual = slots[step - 1];
    if (usual) timeline.countIfBehind(moment, usual.last);
    const canFollow = (run?: Run): boolean =>
      !!run && timeline.compare(run.last, moment) <= 0 && elapsed(run.first, moment) <= maxspan;
    return [usual, slots[aside(step - 1)]].find(canFollow);
  }

  function takeStep(step: number, key: string, keys: unknown[], moment: Moment): void {
    const stage = stages[steps[step]!]!;
    const earlier = step > 0 ? runBefore(step, key, moment) : undefined;
    if ((step > 0 && !earlier) || !passesCheck(host, stage, earlier)) return;
    // In order of time, the run that is taken would have displaced the one that stands aside.
    if (earlier?.slot === step - 1) runs.remove(runs.slotsOf(key)[aside(step - 1)]);
    const clock = earlier?.expiry?.clock ?? moment.clock;
    let run = earlier ?? { id: key, keys, events: [], first: moment, last: moment, slot: -1, expiry: undefined };
    if (earlier && stage.fork) run = { ...earlier, slot: -1, expiry: undefined };
    hooks?.extending(run, moment);
    run.events = run.events.concat([host.reader.event]);
    run.last = moment;
    if (step < steps.length - 1) return place(run, step, clock);
    runs.remove(run);
    if (hooks) hooks.complete(run);
    else host.emit(host.match([...run.keys], run.events));
  }

  function stop(key: string, moment: Moment): void {
    for (const run of runs.slotsOf(key)) {
      if (run && timeline.compare(run.first, moment) <= 0 && passesCheck(host, stages[until]!, run)) runs.remove(run);
    }
  }

  return {
    ignoresUntil: (stage) => (runs.size() === 0 && stage > steps[0]! ? keyOrder.nextNote() : 0),
    startStage: steps[0],
    end() {
      runs.all().forEach(runs.remove);
      keyOrder = createKeyOrder(host);
    },
    size: runs.size,
    save: (): SavedSequence => [[], runs.all(), keyOrder.save()],
    restore([, savedRuns, savedKeyOrder]: SavedSequence) {
      for (const run of savedRuns) {
        run.id = plan.rename?.(run.id) ?? run.id;
        runs.restore(run);
      }
      keyOrder = createKeyOrder(host, savedKeyOrder);
    },
    visitsOf(fits) {
      const visits = visitsByKey(host, plan, fits);
      for (const visit of visits) visit.isNoted = keyOrder.payForNote();
      return visits;
    },
    take({ key, stages: fits, values, isNoted }, moment) {
      if (!moment) return;
      if (keyOrder.see(moment, fits.includes(steps[0]!)) || isNoted) keyOrder.note(key, moment);
      if (untilFirst && fits.includes(until)) stop(key, moment);
      for (let step = steps.length - 1; step >= 0; step--) {
        const index = fits.indexOf(steps[step]!);
        if (index >= 0) takeStep(step, key, values[index]!, moment);
      }
      if (!untilFirst && fits.includes(until)) stop(key, moment);
    },
  };
}
