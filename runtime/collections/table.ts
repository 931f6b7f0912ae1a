import { asOwnRing, type Linked, membersOf, moveToFreshest, unlink } from "./ring.ts";

interface TableEntry<T> extends Linked {
  storedId: string;
  stored: T;
}

/** A map of bounded size, which gives up the entry that was set or refreshed longest ago. */
export interface Table<T> {
  get(id: string): T | undefined;
  /** As `get`, and makes the entry the freshest. */
  refresh(id: string): T | undefined;
  /** Also makes the entry the freshest. */
  set(id: string, value: T): void;
  remove(id: string): void;
  entryCount(): number;
  /** From the stalest to the freshest. */
  save(): [string, T][];
  restore(saved: [string, T][]): void;
  end(): void;
}

// A Map keeps its order too, but finding its first entry after many deletions takes linear time.
export function createTable<T>(capacity: number, onEvict: (value: T, id: string) => void): Table<T> {
  const entries = new Map<string, TableEntry<T>>();
  const ring = asOwnRing({} as TableEntry<T>);

  function remove(id: string): void {
    const entry = entries.get(id);
    if (entry) unlink(entry);
    entries.delete(id);
  }

  function set(id: string, value: T): void {
    let entry = entries.get(id);
    if (!entry) entries.set(id, (entry = asOwnRing({ storedId: id, stored: value, older: ring, newer: ring })));
    moveToFreshest(ring, entry).stored = value;
    if (entries.size <= capacity) return;
    const stalest = ring.newer;
    remove(stalest.storedId);
    onEvict(stalest.stored, stalest.storedId);
  }

  return {
    get: (id) => entries.get(id)?.stored,
    refresh(id) {
      // Most often it is the freshest already, and comparing two texts is quicker than hashing one.
      if (ring.older.storedId === id) return ring.older.stored;
      const entry = entries.get(id);
      return entry && moveToFreshest(ring, entry).stored;
    },
    set,
    remove,
    entryCount: () => entries.size,
    save: () => membersOf(ring).map(({ storedId, stored }) => [storedId, stored]),
    restore: (saved) => saved.forEach(([id, value]) => set(id, value)),
    end: () => entries.forEach((_, id) => remove(id)),
  };
}
