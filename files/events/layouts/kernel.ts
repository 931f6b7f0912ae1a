// The memory that compare.wat works in. The numbers here must agree with those there.
import { instantiate, type WithMemory } from "../web-assembly.ts";

/** In the line in hand, each value's start and length, as two numbers of 16 bits. */
export const spansAt = 0;
/** For each value that has changed, its index and the end of its copy, likewise. */
export const changesAt = 2048;
/** By the character after a backslash, the one that it stands for. */
const escapesAt = 4096;
/** The changed values, without their escapes, one after another. */
export const copiesAt = 8192;
export const inputAt = 48 * 1024;
export const inputBytes = 128 * 1024;
/** The kernel reads up to sixteen bytes past the end of anything. */
const margin = 16;
const recordsAt = inputAt + inputBytes + margin;

export const mostValues = 512;
export const mostLineBytes = 32 * 1024;
/** Is added to the index of a value that the kernel has not copied. */
export const notCopied = 0x8000;

/**
 * The frames of all layouts make a tree of steps. A step has these numbers of 32 bits, and then its piece of a frame.
 * `next` is the first step after the value that follows, or at the end of a line, the layout. `other` is the step to
 * try if this one does not fit.
 */
export const stepFields = { next: 0, other: 4, followedBy: 8, length: 12, bytes: 16 };
export const followedBy = { end: 0, string: 1, word: 2 };
/** A layout has these numbers, then the spans of its last line, and then `room` bytes for that line. */
export const layoutFields = { index: 0, valueCount: 4, room: 8, spans: 12 };
export const spanBytes = 4;

interface Exports extends WithMemory {
  /** Gives the layout of the line between these places, or 0. */
  findLayout(firstStep: number, start: number, end: number): number;
  /** For the line whose layout was just found: gives the number of its values that have changed. */
  listChanges(layout: number, start: number, end: number): number;
}

export interface Kernel extends Omit<Exports, "memory"> {
  bytes: Buffer;
  halves: Uint16Array;
  numberAt(place: number): number;
  setNumber(place: number, value: number): void;
  hasRoom(length: number): boolean;
  /** Gives the place of so many bytes of zeros. */
  allocate(length: number): number;
  freeAll(): void;
}

export function loadKernel(): Kernel | undefined {
  const exports = instantiate<Exports>(new URL("compare.wasm", import.meta.url));
  if (!exports) return undefined;
  const { memory, findLayout, listChanges } = exports;
  const bytes = Buffer.from(memory.buffer);
  const numbers = new Int32Array(memory.buffer);
  for (const mark of '"\\/bfnrt') bytes.write(JSON.parse(`"\\${mark}"`), escapesAt + mark.charCodeAt(0));
  let freeAt = recordsAt;
  return {
    findLayout,
    listChanges,
    bytes,
    halves: new Uint16Array(memory.buffer),
    numberAt: (place) => numbers[place >> 2],
    setNumber(place, value) {
      numbers[place >> 2] = value;
    },
    hasRoom: (length) => freeAt + length + margin <= bytes.length,
    allocate(length) {
      const place = freeAt;
      freeAt += Math.ceil(length / 4) * 4;
      bytes.fill(0, place, freeAt);
      return place;
    },
    freeAll() {
      freeAt = recordsAt;
    },
  };
}
