import { joinKeys, passesCheck } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";
import { createTable } from "./table.ts";

/** Boxed, so that an object which is pushed twice counts as two events. */
type Candidate = [event: unknown];

interface SampleState {
  keys: unknown[];
  released: number;
  candidates: Candidate[][];
}

export function sample(host: Host, plan: Correlation): Machine {
  const { stages } = plan;
  const table = createTable<SampleState>(host);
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
    for (const candidate of isForced ? [newest] : state.candidates[chosen.length]) {
      if (state.released >= host.maxSamplesPerKey) return;
      if (!chosen.includes(candidate)) combine(state, [...chosen, candidate], newest, lastChance);
    }
  }

  return {
    ...table,
    accept(fits) {
      const newest: Candidate = [host.reader.event];
      const lastStages = new Map<SampleState, number>();
      for (const stage of fits) {
        if (!passesCheck(host, stages[stage])) continue;
        for (const [id, keys] of joinKeys(host, plan, stage)) {
          const state = table.get(id) ?? { keys, released: 0, candidates: stages.map(() => []) };
          table.set(id, state);
          if (state.released >= host.maxSamplesPerKey || state.candidates[stage].length >= enough) continue;
          state.candidates[stage].push(newest);
          lastStages.set(state, stage);
        }
      }
      for (const [state, lastStage] of lastStages) {
        if (state.candidates.every((candidates) => candidates.length > 0)) combine(state, [], newest, lastStage);
        if (state.released >= host.maxSamplesPerKey) state.candidates = stages.map(() => []);
      }
    },
  };
}
