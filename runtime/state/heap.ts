export type Comparer<T> = (left: T, right: T) => number;

export function heapPush<T>(heap: T[], item: T, compare: Comparer<T>): void {
  let at = heap.length;
  for (let parent; at > 0 && compare(item, heap[(parent = (at - 1) >> 1)]) < 0; at = parent) heap[at] = heap[parent];
  heap[at] = item;
}

/** Removes the least item of a heap that is not empty. */
export function heapPop<T>(heap: T[], compare: Comparer<T>): T {
  const least = heap[0];
  const item = heap.pop()!;
  let at = 0;
  for (let child; (child = at * 2 + 1) < heap.length; at = child) {
    if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
    if (compare(item, heap[child]) <= 0) break;
    heap[at] = heap[child];
  }
  if (heap.length > 0) heap[at] = item;
  return least;
}
