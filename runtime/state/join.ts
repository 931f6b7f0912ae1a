import { joinKeys, passesCheck } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";
import { createTable } from "./table.ts";

export function joinStages(host: Host, plan: Correlation): Machine {
  const { stages, until = stages.length, untilFirst } = plan;
  const table = createTable<{ keys: unknown[]; events: unknown[] }>(host);

  function take(stage: number): void {
    if (!passesCheck(host, stages[stage])) return;
    for (const [id, keys] of joinKeys(host, plan, stage)) {
      if (stage === until) {
        table.delete(id);
        continue;
      }
      const state = table.get(id) ?? { keys, events: Array(until).fill(null) };
      state.events[stage] ??= host.reader.event;
      if (state.events.includes(null)) {
        table.set(id, state);
      } else {
        table.delete(id);
        host.emit(host.match(state.keys, state.events));
      }
    }
  }

  return {
    ...table,
    accept(fits) {
      if (untilFirst && fits.includes(until)) take(until);
      for (const stage of fits) if (!untilFirst || stage !== until) take(stage);
    },
  };
}
