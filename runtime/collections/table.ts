/** A node of a circular list, from the stalest entry to the freshest. One node holds no data, and names the list. */
interface TableEntry<T, Id> {
  id: Id;
  value: T;
  older: TableEntry<T, Id>;
  newer: TableEntry<T, Id>;
}

/** A map of bounded size, which gives up the entry that was set longest ago. */
export interface Table<T, Id = string> {
  get(id: Id): T | undefined;
  /** Also makes the entry the freshest. */
  set(id: Id, value: T): void;
  delete(id: Id): void;
  entryCount(): number;
  /** From the stalest to the freshest. */
  save(): [Id, T][];
  restore(saved: [Id, T][]): void;
  end(): void;
}

function unlinkEntry<T, Id>({ older, newer }: TableEntry<T, Id>): void {
  older.newer = newer;
  newer.older = older;
}

// A Map keeps its order too, but finding its first entry after many deletions takes linear time.
export function createTable<T, Id = string>(capacity: number, onEvict: (value: T, id: Id) => void): Table<T, Id> {
  const entries = new Map<Id, TableEntry<T, Id>>();
  const ring = {} as TableEntry<T, Id>;
  ring.older = ring.newer = ring;
  const table: Table<T, Id> = {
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
      onEvict(stalest.value, stalest.id);
    },
    delete(id) {
      const entry = entries.get(id);
      if (!entry) return;
      entries.delete(id);
      unlinkEntry(entry);
      // A collector that takes this entry for alive must not find all later ones through it.
      entry.older = entry.newer = entry;
    },
    entryCount: () => entries.size,
    save() {
      const saved: [Id, T][] = [];
      for (let entry = ring.newer; entry !== ring; entry = entry.newer) saved.push([entry.id, entry.value]);
      return saved;
    },
    restore: (saved) => saved.forEach(([id, value]) => table.set(id, value)),
    end: () => entries.forEach(({ id }) => table.delete(id)),
  };
  return table;
}
