import { nothing } from "../collections/nothing.ts";
import type { Moment } from "../stream/clock.ts";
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
  hooks?: SequenceHooks;
  /** True if the order of a key with no partial match need not be known. */
  needsNoNotes?(host: Host): boolean;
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

export interface SequenceMachine extends Machine {
  runs: Runs;
}

export function sequence(host: Host, plan: Sequence): SequenceMachine {
  const { stages, steps, maxspan, hooks } = plan;
  const { timeline } = host;
  const runs = hooks?.runs ?? createRuns(host, maxspan);
  let keyOrder = createKeyOrder(host);

  /** Each slot has a second, for a run that stands aside. It serves the events that cannot follow the first. */
  const aside = (slot: number): number => slot + steps.length;

  const canFollow = (run: Run | null | undefined, moment: Moment): Run | undefined =>
    run && timeline.settings.compare(run.last, moment) <= 0 && elapsed(run.first, moment) <= maxspan ? run : undefined;

  const nextWanted = (): number => (plan.needsNoNotes?.(host) ? Infinity : keyOrder.nextNote());

  function takeStep(step: number, key: string, keys: unknown[], moment: Moment): void {
    const stage = stages[steps[step]!]!;
    const slots = runs.slotsOf(key);
    const usual = step > 0 ? slots[step - 1] : null;
    if (usual) timeline.countIfBehind(moment, usual.last);
    const earlier = step > 0 ? (canFollow(usual, moment) ?? canFollow(slots[aside(step - 1)], moment)) : undefined;
    if ((step > 0 && !earlier) || !passesCheck(host, stage, earlier)) return;
    // In order of time, the run that is taken would have displaced the one that stands aside.
    if (earlier && earlier === usual) runs.remove(slots[aside(step - 1)]);
    const clock = earlier?.expiry?.clock ?? moment.clock;
    const run: Run = earlier
      ? (stage.fork?.(earlier) ?? earlier)
      : { id: key, keys, events: nothing, first: moment, last: moment, slot: -1, expiry: null };
    const { event } = host.reader;
    const events = earlier ? [...run.events, event] : [event];
    const isComplete = step === steps.length - 1;
    hooks?.extending(run, moment);
    if (isComplete) runs.remove(run);
    run.events = events;
    run.last = moment;
    if (isComplete) return hooks ? hooks.complete(run) : host.emit(host.matchOf(run.keys, events));
    const rival = slots[step];
    // An event that is out of order, or of doubtful date, must not displace the partial match in its slot.
    const standsAside = rival && (timeline.countIfBehind(moment, rival.last) || moment.clock.doubt === suspectDoubt);
    if (!standsAside) runs.remove(slots[aside(step)]);
    runs.put(run, slots, standsAside ? aside(step) : step, clock);
  }

  return {
    runs,
    ignoresUntil: (stage) => (runs.entryCount() === 0 && stage > steps[0]! ? nextWanted() : 0),
    startStage: steps[0],
    end() {
      runs.all().forEach(runs.remove);
      keyOrder = createKeyOrder(host);
    },
    entryCount: runs.entryCount,
    save: (): SavedSequence => [[], runs.all(), keyOrder.save()],
    restore([, savedRuns, savedKeyOrder]: SavedSequence) {
      for (const run of savedRuns) {
        if (plan.rename) run.id = plan.rename(run.id);
        runs.restore(run);
      }
      keyOrder = createKeyOrder(host, savedKeyOrder);
    },
    visitsOf(fits) {
      const visits = visitsByKey(host, plan, fits);
      for (const visit of visits) visit.isNoted = keyOrder.payForNote();
      return visits;
    },
    take({ key, stages: fits, keyValues, isNoted }, moment) {
      if (!moment) return;
      if (!plan.needsNoNotes?.(host)) keyOrder.see(key, moment, fits.includes(steps[0]!), isNoted);
      for (let step = steps.length - 1; step >= 0; step--) {
        const index = fits.indexOf(steps[step]!);
        if (index >= 0) takeStep(step, key, keyValues[index]!, moment);
      }
    },
  };
}
