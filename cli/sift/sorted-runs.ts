// Sorts more rows of numbers than memory holds: in runs, which are spilled and then merged.
import { heapPop, heapPush } from "../../runtime/collections/heap.ts";
import { bytesOfNumbers, numbersOfBytes, type Spool } from "./spool.ts";

export interface RowSorter {
  add(row: number[]): void;
  /** By the rows' first three numbers. */
  sorted(): Iterable<Float64Array>;
}

/** Of one run, being merged. */
interface Cursor {
  rows: Iterator<Float64Array>;
  row: Float64Array;
  heapPlace: number;
}

const rowsToRead = 2048;

function compareAt(left: ArrayLike<number>, leftAt: number, right: ArrayLike<number>, rightAt: number): number {
  // Two infinities give NaN, which passes on to the next number as 0 does.
  return (
    left[leftAt] - right[rightAt] || left[leftAt + 1] - right[rightAt + 1] || left[leftAt + 2] - right[rightAt + 2]
  );
}

export function createRowSorter(spool: Spool, rowLength: number, rowsInRun: number): RowSorter {
  const rowBytes = rowLength * Float64Array.BYTES_PER_ELEMENT;
  const runs: { position: number; count: number }[] = [];
  const unsorted = new Float64Array(rowsInRun * rowLength);
  let count = 0;

  function closeRun(): void {
    const starts = Array.from({ length: count }, (_, row) => row * rowLength);
    starts.sort((left, right) => compareAt(unsorted, left, unsorted, right));
    const run = new Float64Array(count * rowLength);
    starts.forEach((start, row) => run.set(unsorted.subarray(start, start + rowLength), row * rowLength));
    runs.push({ position: spool.append(bytesOfNumbers(run)), count });
    count = 0;
  }

  function* rowsOf({ position, count }: (typeof runs)[number]): Generator<Float64Array> {
    for (let first = 0; first < count; first += rowsToRead) {
      const bytes = spool.read(position + first * rowBytes, Math.min(rowsToRead, count - first) * rowBytes);
      const numbers = numbersOfBytes(bytes);
      for (let at = 0; at < numbers.length; at += rowLength) yield numbers.subarray(at, at + rowLength);
    }
  }

  return {
    add(row) {
      unsorted.set(row, count++ * rowLength);
      if (count === rowsInRun) closeRun();
    },
    *sorted() {
      closeRun();
      const cursors: Cursor[] = [];
      const compare = (left: Cursor, right: Cursor): number => compareAt(left.row, 0, right.row, 0);
      function advance(rows: Cursor["rows"]): void {
        const next = rows.next();
        if (!next.done) heapPush(cursors, { rows, row: next.value, heapPlace: -1 }, compare);
      }
      for (const run of runs) advance(rowsOf(run));
      while (cursors.length > 0) {
        const { rows, row } = heapPop(cursors, compare);
        yield row;
        advance(rows);
      }
    },
  };
}
