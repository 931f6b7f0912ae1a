export interface Limits {
  count: number;
  /** In characters of text. */
  size: number;
}

export interface Gravest<T> {
  /** False if an item of this rank would be dropped at once, so that it need not be made. */
  hasRoomFor(rank: number): boolean;
  add(item: T, rank: number, size: number): void;
  /** The gravest first. */
  all(): T[];
}

/** Past its limits it drops the least grave items, and of those the last to come. */
export function keepGravest<T>(limits: Limits): Gravest<T> {
  const byRank: { item: T; size: number }[][] = [];
  const held = { count: 0, size: 0 };
  /** An item of this rank has been dropped, so none that is as slight is taken again. */
  let droppedRank = -1;
  return {
    hasRoomFor: (rank) => rank > droppedRank,
    add(item, rank, size) {
      (byRank[rank] ??= []).push({ item, size });
      held.count++;
      held.size += size;
      while (held.count > limits.count || held.size > limits.size) {
        droppedRank = byRank.findIndex((items) => items?.length > 0);
        held.count--;
        held.size -= byRank[droppedRank].pop()!.size;
      }
    },
    all: () => byRank.toReversed().flatMap((items = []) => items.map(({ item }) => item)),
  };
}
