/** A node of a circular doubly linked list. The list is named by one node that holds no data. */
export interface Linked<T> {
  older: T;
  newer: T;
}

export function createRing<T extends Linked<T>>(): T {
  const ring = {} as T;
  return (ring.older = ring.newer = ring);
}

export function linkAfter<T extends Linked<T>>(older: T, node: T): void {
  node.older = older;
  node.newer = older.newer;
  older.newer = node.newer.older = node;
}

export function unlink<T extends Linked<T>>({ older, newer }: T): void {
  older.newer = newer;
  newer.older = older;
}

export function ringNodes<T extends Linked<T>>(ring: T): T[] {
  const nodes: T[] = [];
  for (let node = ring.newer; node !== ring; node = node.newer) nodes.push(node);
  return nodes;
}
