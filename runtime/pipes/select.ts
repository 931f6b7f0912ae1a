import type { Context } from "../state/machine.ts";
import { createTable } from "../collections/table.ts";
import { renamedEntries } from "../keys/typed-keys.ts";
import { attempt, type Reader } from "../values/reader.ts";
import type { StartPipe } from "./chain.ts";
import { identifiedValues, type PipeValues } from "./values.ts";

export function filterPipe(holds: (reader: Reader, result: Context) => boolean): StartPipe {
  return (host) => ({
    push(match) {
      if (attempt(holds, host.reader, match)) host.emit(match);
    },
    end() {},
    entryCount: () => 0,
    save: () => null,
    restore() {},
  });
}

export function uniquePipe(values: PipeValues): StartPipe {
  return (host) => {
    const seen = createTable<true>(host.capacity, host.evict);
    return {
      ...seen,
      restore: (saved) => seen.restore(renamedEntries(saved, values.rename)),
      push(match) {
        const [id] = identifiedValues(host, values, match) ?? [""];
        const isNew = !seen.get(id);
        seen.set(id, true);
        if (isNew) host.emit(match);
      },
    };
  };
}
