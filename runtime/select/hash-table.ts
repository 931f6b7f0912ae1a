/** A fixed table from 30-bit hashes to lists. Unlike a Map's, its lookup is compiled in line. */
export interface HashTable {
  /** Open addressing; -1 marks a free place. */
  hashes: Int32Array;
  lists: (number[] | undefined)[];
}

function placeOf(hashes: Int32Array, hash: number): number {
  const mask = hashes.length - 1;
  let place = (Math.imul(hash, 0x9e3779b1) >>> 12) & mask;
  while (hashes[place] !== hash && hashes[place]! >= 0) place = (place + 1) & mask;
  return place;
}

export function hashTableOf(entries: Map<number, number[]>): HashTable {
  const size = 4 << (32 - Math.clz32(entries.size));
  const table: HashTable = { hashes: new Int32Array(size).fill(-1), lists: Array(size).fill(undefined) };
  for (const [hash, list] of entries) {
    const place = placeOf(table.hashes, hash);
    table.hashes[place] = hash;
    table.lists[place] = list;
  }
  return table;
}

export function listAt({ hashes, lists }: HashTable, hash: number): number[] | undefined {
  const place = placeOf(hashes, hash);
  return hashes[place]! < 0 ? undefined : lists[place];
}
