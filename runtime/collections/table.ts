/** A node of a circular list, from the stalest entry to the freshest. One node holds no data, and names the list. */
interface TableEntry<T> {
  id: string;
  value: T;
  older: TableEntry<T>;
  newer: TableEntry<T>;
}

/** A map of bounded size, which gives up the entry that was set longest ago. */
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

function unlinkEntry<T>({ older, newer }: TableEntry<T>): void {
  older.newer = newer;
  newer.older = older;
}

// A Map keeps its order too, but finding its first entry after many deletions takes linear time.
export function createTable<T>(capacity: number, onEvict: (value: T) => void): Table<T> {
  const entries = new Map<string, TableEntry<T>>();
  const ring = {} as TableEntry<T>;
  ring.older = ring.newer = ring;
  const table: Table<T> = {
    get: (id) => entries.get(id)?.value,
    set(id, value) {
      let entry = entries.get(id);
      if (entry) {
        unlinkEntry(entry);
      } else {
        entry = { id, value, older: ring, newer: ring };
        entries.set(id, entry);
      }
      entry.value = value;
      entry.older = ring.older;
      entry.newer = ring;
      ring.older = ring.older.newer = entry;
      if (entries.size <= capacity) return;
      const stalest = ring.newer;
      table.delete(stalest.id);
      onEvict(stalest.value);
    },
    delete(id) {
      const entry = entries.get(id);
      if (!entry) return;
      entries.delete(id);
      unlinkEntry(entry);
    },
    size: () => entries.size,
    save() {
      const saved: [string, T][] = [];
      for (let entry = ring.newer; entry !== ring; entry = entry.newer) saved.push([entry.id, entry.value]);
      return saved;
    },
    restore: (saved) => saved.forEach(([id, value]) => table.set(id, value)),
    end: () => entries.forEach(({ id }) => table.delete(id)),
  };
  return table;
}
