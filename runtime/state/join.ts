import { createTable } from "../collections/table.ts";
import { passesCheck, visitsByKey } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";
import { renamedEntries } from "../keys/typed-keys.ts";

/** @stable */
interface JoinState {
  keys: unknown[];
  events: unknown[];
  /** The time of its first event, in epoch milliseconds. */
  since?: number | undefined;
}

export function joinStages(host: Host, plan: Correlation): Machine {
  const { stages, until = stages.length, untilFirst } = plan;
  const table = createTable<JoinState>(host.capacity, host.evict);

  function fill(key: string, stage: number, keys: unknown[], since: number | undefined): void {
    const state = table.get(key) ?? { keys, events: Array(until).fill(null), since };
    state.events[stage] ??= host.reader.event;
    if (state.events.includes(null)) return table.set(key, state);
    table.remove(key);
    host.emit(host.matchOf(state.keys, state.events));
  }

  return {
    visitsOf: (fits) => visitsByKey(host, plan, fits),
    ...table,
    restore: (saved) => table.restore(renamedEntries(saved, plan.rename)),
    take({ key, stages: fits, keyValues }, moment) {
      const isBeforeStart = !!moment && moment.lateBy > 0 && moment.ms < (table.get(key)?.since ?? -Infinity);
      const stops = fits.includes(until) && !isBeforeStart && passesCheck(host, stages[until]!);
      if (stops && untilFirst) table.remove(key);
      fits.forEach((stage, index) => {
        if (stage !== until && passesCheck(host, stages[stage]!)) fill(key, stage, keyValues[index]!, moment?.ms);
      });
      if (stops && !untilFirst) table.remove(key);
    },
  };
}
