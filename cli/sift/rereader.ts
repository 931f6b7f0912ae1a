// Reads single lines of files again, by their places.
import { closeSync, openSync, readSync } from "node:fs";

export interface Rereader {
  /** The bytes are good until the next call. */
  read(path: string, position: number, length: number): Buffer;
  close(): void;
}

const maxOpenFiles = 64;
/** A call of the system costs about as much as copying this many bytes. */
const aheadBytes = 32 * 1024;

export function createRereader(): Rereader {
  const openFiles = new Map<string, number>();
  let bytes = Buffer.allocUnsafe(aheadBytes);
  let held = { path: "", start: 0, end: 0 };

  function close(): void {
    for (const file of openFiles.values()) closeSync(file);
    openFiles.clear();
  }

  function opened(path: string): number {
    if (!openFiles.has(path)) {
      if (openFiles.size === maxOpenFiles) close();
      openFiles.set(path, openSync(path, "r"));
    }
    return openFiles.get(path)!;
  }

  return {
    read(path, position, length) {
      const isOnward = path === held.path && position >= held.start;
      if (!isOnward || position + length > held.end) {
        // In a sorted file the next lines wanted are often close by.
        const wanted = isOnward && position < held.end + aheadBytes ? Math.max(length, aheadBytes) : length;
        if (wanted > bytes.length) bytes = Buffer.allocUnsafe(wanted);
        held = { path, start: position, end: position + readSync(opened(path), bytes, 0, wanted, position) };
        if (position + length > held.end) throw new Error("it has become shorter");
      }
      return bytes.subarray(position - held.start, position - held.start + length);
    },
    close,
  };
}
