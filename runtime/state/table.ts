import type { Host } from "./machine.ts";
import { createRing, linkAfter, type Linked, ringNodes, unlink } from "./ring.ts";

interface TableEntry<T> extends Linked<TableEntry<T>> {
  id: string;
  value: T;
}

/** A map of at most `maxKeys` entries, which gives up the one that was set longest ago. */
export interface Table<T> {
  get(id: string): T | undefined;
  /** Also makes the entry the freshest. */
  set(id: string, value: T): void;
  delete(id: string): void;
  size(): number;
  /** From the stalest to the freshest. */
  save(): [string, T][];
  restore(saved: [string, T][]): void;
  end(): void;
}

// A Map keeps its order too, but finding its first entry after many deletions takes linear time.
export function createTable<T>(host: Host, onEvict?: (value: T) => void): Table<T> {
  const entries = new Map<string, TableEntry<T>>();
  const ring = createRing<TableEntry<T>>();
  const table: Table<T> = {
    get: (id) => entries.get(id)?.value,
    set(id, value) {
      const known = entries.get(id);
      if (known) unlink(known);
      const entry = { id, value, older: ring, newer: ring };
      entries.set(id, entry);
      linkAfter(ring.older, entry);
      if (entries.size <= host.maxKeys) return;
      const stalest = ring.newer;
      table.delete(stalest.id);
      onEvict?.(stalest.value);
      host.evict();
    },
    delete(id) {
      const entry = entries.get(id);
      if (entries.delete(id)) unlink(entry!);
    },
    size: () => entries.size,
    save: () => ringNodes(ring).map(({ id, value }) => [id, value]),
    restore: (saved) => saved.forEach(([id, value]) => table.set(id, value)),
    end: () => entries.forEach(({ id }) => table.delete(id)),
  };
  return table;
}
