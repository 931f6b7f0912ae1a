import { createTable } from "../collections/table.ts";
import { passesCheck, visitsByKey } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";
import { renamedEntries } from "../keys/typed-keys.ts";

/** Boxed, so that an object which is pushed twice counts as two events. */
type Candidate = [event: unknown];

/** @stable */
interface SampleState {
  keys: unknown[];
  released: number;
  candidates: Candidate[][];
}

export function sample(host: Host, plan: Correlation): Machine {
  const { stages } = plan;
  const { maxSamplesPerKey = 1 } = host.options;
  const table = createTable<SampleState>(host.capacity, host.evict);
  // With this many candidates for a stage, no choice for the other stages can use up what the samples need.
  const enough = Math.min(stages.length + maxSamplesPerKey - 1, Math.max(host.capacity, stages.length));

  /** Releases the combinations that hold `newest`, the last stage varying fastest. */
  function combine(state: SampleState, chosen: Candidate[], newest: Candidate, lastChance: number): void {
    if (chosen.length === stages.length) {
      state.released++;
      const events = chosen.map(([event]) => event);
      return host.emit(host.matchOf([...state.keys], events));
    }
    const isForced = chosen.length === lastChance && !chosen.includes(newest);
    for (const candidate of isForced ? [newest] : state.candidates[chosen.length]!) {
      if (state.released >= maxSamplesPerKey) return;
      if (!chosen.includes(candidate)) combine(state, [...chosen, candidate], newest, lastChance);
    }
  }

  return {
    visitsOf: (fits) => visitsByKey(host, plan, fits),
    ...table,
    restore: (saved) => table.restore(renamedEntries(saved, plan.rename)),
    take({ key, stages: fits, keyValues }) {
      const passed = fits.filter((stage) => passesCheck(host, stages[stage]!));
      if (passed.length === 0) return;
      const keys = keyValues[fits.indexOf(passed[0]!)]!;
      const state = table.get(key) ?? { keys, released: 0, candidates: stages.map(() => []) };
      table.set(key, state);
      const wanting = passed.filter((stage) => state.candidates[stage]!.length < enough);
      if (state.released >= maxSamplesPerKey || wanting.length === 0) return;
      const newest: Candidate = [host.reader.event];
      for (const stage of wanting) state.candidates[stage]!.push(newest);
      if (state.candidates.every((candidates) => candidates.length > 0)) {
        combine(state, [], newest, wanting[wanting.length - 1]!);
      }
      if (state.released >= maxSamplesPerKey) state.candidates = stages.map(() => []);
    },
  };
}
