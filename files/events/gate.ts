// Finds the places in a block of bytes where one of some short texts stands, ignoring the case of ASCII letters.
// The inner loop is in gate.wat, since JavaScript has no instructions that take sixteen bytes at once.
import { instantiate, type WithMemory } from "./web-assembly.ts";

/** Gives the places in ascending order. It may give too many, and misses none. */
export type Gate = (block: Buffer) => number[];

interface Kernel extends WithMemory {
  next(at: number, end: number): number;
}

export const windowLength = 6;
const tableBytes = 16;
const lowBits = 15;
const groupCount = 8;
const lowerCase = 0x20;
/** Where the bytes to search are put in the kernel's memory, and how many at a time. */
const inputAt = 128;
const inputBytes = 128 * 1024;

function tablesOf(windows: Buffer[]): Buffer {
  const tables = Buffer.alloc((windowLength + 1) * tableBytes).fill(lowBits, windowLength * tableBytes);
  // Windows that are alike share a group, where they let the fewest others through.
  [...windows].sort(Buffer.compare).forEach((window, index) => {
    const group = 1 << Math.floor((index * groupCount) / windows.length);
    for (let place = 0; place < windowLength; place++) {
      for (let bits = 0; bits < tableBytes; bits++) {
        if (place >= window.length || (window[place] & lowBits) === bits) tables[place * tableBytes + bits] |= group;
      }
    }
  });
  return tables;
}

function standsAt(block: Buffer, start: number, window: Buffer): boolean {
  for (let at = 0; at < window.length; at++)
    if ((block[start + at] | lowerCase) !== (window[at] | lowerCase)) return false;
  return true;
}

function gateOn({ memory: { buffer }, next }: Kernel, texts: string[]): Gate {
  const memory = Buffer.from(buffer);
  const windows = [...new Set(texts)].map((text) => Buffer.from(text, "latin1"));
  const tables = tablesOf(windows);
  const byFirstByte = Array.from({ length: 256 }, (_, byte) =>
    windows.filter(([first]) => (first | lowerCase) === (byte | lowerCase)),
  );
  return (block) => {
    const places: number[] = [];
    tables.copy(memory);
    for (let first = 0; first < block.length; first += inputBytes) {
      block.copy(memory, inputAt, first, first + inputBytes + windowLength);
      const end = inputAt + Math.min(inputBytes, block.length - first);
      for (let at = next(inputAt, end); at < end; at = next(at + 1, end)) {
        const place = first + at - inputAt;
        for (const window of byFirstByte[block[place]]) if (standsAt(block, place, window)) places.push(place);
      }
    }
    return places;
  };
}

/** The function takes texts of up to `windowLength` ASCII characters. */
export function gateMaker(): ((windows: string[]) => Gate) | undefined {
  const kernel = instantiate<Kernel>(new URL("gate.wasm", import.meta.url));
  return kernel && ((windows) => gateOn(kernel, windows));
}
