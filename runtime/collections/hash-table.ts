/** A fixed table with 30-bit hashes as its keys. Unlike a Map's, its lookup is compiled in line. */
export interface HashTable<T> {
  /** Open addressing; -1 marks a free place. */
  hashes: Int32Array;
  entries: (T | undefined)[];
}

function placeOf(hashes: Int32Array, hash: number): number {
  const mask = hashes.length - 1;
  let place = (Math.imul(hash, 0x9e3779b1) >>> 12) & mask;
  while (hashes[place] !== hash && hashes[place]! >= 0) place = (place + 1) & mask;
  return place;
}

export function hashTableOf<T>(entries: Map<number, T>): HashTable<T> {
  const size = 4 << (32 - Math.clz32(entries.size));
  const table: HashTable<T> = { hashes: new Int32Array(size).fill(-1), entries: Array(size).fill(undefined) };
  for (const [hash, entry] of entries) {
    const place = placeOf(table.hashes, hash);
    table.hashes[place] = hash;
    table.entries[place] = entry;
  }
  return table;
}

export function entryAt<T>({ hashes, entries }: HashTable<T>, hash: number): T | undefined {
  const place = placeOf(hashes, hash);
  return hashes[place]! < 0 ? undefined : entries[place];
}

export function addToList<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const known = lists.get(key);
  if (!known) lists.set(key, [item]);
  // Many literals of one rule can share a hash.
  else if (known[known.length - 1] !== item) known.push(item);
}
