import { passesCheck } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";

/** A single-event query whose pipes or lineage keep state around it. */
export function singleEvent(host: Host, { stages }: Correlation): Machine {
  return {
    // Pipes want all events in order. Lineage, which is all that a check can ask here, wants those of each source.
    visitsOf: (fits, source) => [{ key: stages[0]!.check ? source : "", stages: fits, keyValues: [] }],
    take() {
      if (passesCheck(host, stages[0]!)) host.emit(host.matchOf([], [host.reader.event]));
    },
    end() {},
    entryCount: () => 0,
    save: () => null,
    restore() {},
  };
}
