// Bytes that are written once and read later: in memory up to a budget, and past it in a temporary file.
import { randomBytes } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { reasonOf } from "../../files/index.ts";
import { Failure } from "../failure.ts";

export interface Spool {
  /** Gives the position of the bytes, which must not change afterwards. Their whole buffer may be held. */
  append(bytes: Uint8Array): number;
  /** From within what one call of `append` was given. */
  read(position: number, length: number): Buffer;
  close(): void;
}

/** The file loses its name at once, so the system frees it however the process ends. */
function openNamelessFile(): number {
  const path = join(tmpdir(), `eqlc-${randomBytes(12).toString("hex")}`);
  const file = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return file;
}

function orFailure<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Failure(
      `Cannot keep events in the temporary folder ${tmpdir()}: ${reasonOf(error)}. The results are incomplete. Name another folder in TMPDIR`,
    );
  }
}

function readExactly(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  if (readSync(file, bytes, 0, length, position) < length) throw new Error("its file has become shorter");
  return bytes;
}

export function createSpool(budgetBytes: number): Spool {
  const pieces: { position: number; bytes: Buffer }[] = [];
  let inMemory = 0;
  let size = 0;
  let file: number | undefined;

  function write(bytes: Uint8Array): void {
    file ??= openNamelessFile();
    for (let done = 0; done < bytes.length;) {
      done += writeSync(file, bytes, done, bytes.length - done, size - inMemory + done);
    }
  }

  function pieceAt(position: number): (typeof pieces)[number] {
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (pieces[middle].position <= position) low = middle;
      else high = middle - 1;
    }
    return pieces[low];
  }

  return {
    append(bytes) {
      if (bytes.length === 0) return size;
      if (size + bytes.length > budgetBytes) {
        orFailure(() => write(bytes));
      } else {
        pieces.push({ position: size, bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) });
        inMemory += bytes.length;
      }
      size += bytes.length;
      return size - bytes.length;
    },
    read(position, length) {
      if (position >= inMemory) return orFailure(() => readExactly(file!, position - inMemory, length));
      const piece = pieceAt(position);
      return piece.bytes.subarray(position - piece.position, position - piece.position + length);
    },
    close() {
      if (file !== undefined) closeSync(file);
      file = undefined;
    },
  };
}

export const bytesOfNumbers = (numbers: Float64Array): Uint8Array =>
  new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);

export function numbersOfBytes(bytes: Buffer): Float64Array {
  const aligned = bytes.byteOffset % Float64Array.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Float64Array(aligned.buffer, aligned.byteOffset, aligned.length / Float64Array.BYTES_PER_ELEMENT);
}
