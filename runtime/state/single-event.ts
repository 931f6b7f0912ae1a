import { passesCheck } from "./keys.ts";
import type { Correlation, Host, Machine } from "./machine.ts";

/** A single-event query whose pipes or lineage keep state around it. */
export function singleEvent(host: Host, { stages }: Correlation): Machine {
  return {
    accept(fits) {
      if (fits[0] === 0 && passesCheck(host, stages[0])) host.emit(host.match([], [host.reader.event]));
    },
    end() {},
    size: () => 0,
    save: () => null,
    restore() {},
  };
}
