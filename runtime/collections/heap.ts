export type Comparer<T> = (left: T, right: T) => number;

/** An item knows its place in the one heap that it is in, so that it can be taken out of the middle. */
export interface HeapItem {
  /** -1 while it is in no heap. */
  heapPlace: number;
}

/** Fills the gap at `place` with the item, moving it up or down to where it belongs. */
function fillGap<T extends HeapItem>(heap: T[], item: T, place: number, compare: Comparer<T>): void {
  for (;;) {
    let next = (place - 1) >> 1;
    if (place === 0 || compare(item, heap[next]!) >= 0) {
      next = place * 2 + 1;
      if (next + 1 < heap.length && compare(heap[next + 1]!, heap[next]!) < 0) next++;
      if (next >= heap.length || compare(item, heap[next]!) <= 0) break;
    }
    heap[place] = heap[next]!;
    heap[place]!.heapPlace = place;
    place = next;
  }
  heap[place] = item;
  item.heapPlace = place;
}

export function heapPush<T extends HeapItem>(heap: T[], item: T, compare: Comparer<T>): void {
  fillGap(heap, item, heap.length, compare);
}

/** Does nothing if the item is not in this heap. */
export function heapRemove<T extends HeapItem>(heap: T[], item: T, compare: Comparer<T>): void {
  const place = item.heapPlace;
  if (place < 0 || heap[place] !== item) return;
  const last = heap.pop()!;
  if (last !== item) fillGap(heap, last, place, compare);
  item.heapPlace = -1;
}

/** Removes the least item of a heap that is not empty. */
export function heapPop<T extends HeapItem>(heap: T[], compare: Comparer<T>): T {
  const least = heap[0]!;
  heapRemove(heap, least, compare);
  return least;
}
