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
  const table = createTable<SampleState>(host.maxKeys, host.evict);
  // With this many candidates for a stage, no choice for the other stages can use up what the samples need.
  const enough = Math.min(stages.length + host.maxSamplesPerKey - 1, Math.max(host.maxKeys, stages.length));

  /** Releases the combinations that hold `newest`, the last stage varying fastest. */
  function combine(state: SampleState, chosen: Candidate[], newest: Candidate, lastChance: number): void {
    if (chosen.length === stages.length) {
      state.released++;
      const events = chosen.map(([event]) => event);
      return host.emit(host.match([...state.keys], events));
    }
    const isForced = chosen.length === lastChance && !chosen.includes(newest);
    for (const candidate of isForced ? [newest] : state.candidates[chosen.length]!) {
      if (state.released >= host.maxSamplesPerKey) return;
      if (!chosen.includes(candidate)) combine(state, [...chosen, candidate], newest, lastChance);
    }
  }

  return {
    ...table,
    restore: (saved) => table.restore(renamedEntries(saved, plan.rename)),
    visitsOf: (fits) => visitsByKey(host, plan, fits),
    take({ key, stages: fits, values }) {
      const passed = fits.filter((stage) => passesCheck(host, stages[stage]!));
      if (passed.length === 0) return;
      const keys = values[fits.indexOf(passed[0]!)]!;
      const state = table.get(key) ?? { keys, released: 0, candidates: stages.map(() => []) };
      table.set(key, state);
      const wanting = passed.filter((stage) => state.candidates[stage]!.length < enough);
      if (state.released >= host.maxSamplesPerKey || wanting.length === 0) return;
      const newest: Candidate = [host.reader.event];
      for (const stage of wanting) state.candidates[stage]!.push(newest);
      if (state.candidates.every((candidates) => candidates.length > 0)) {
        combine(state, [], newest, wanting[wanting.length - 1]!);
      }
      if (state.released >= host.maxSamplesPerKey) state.candidates = stages.map(() => []);
    },
  };
}
