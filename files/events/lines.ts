import type { Chunks } from "./bytes.ts";

export const maxEventBytes = 16 * 1024 * 1024;
export const tooLong = `This is past the limit of ${maxEventBytes / 1024 / 1024} MB for one event`;

export const newline = "\n".charCodeAt(0);

/** A line past the limit is not held, but comes in pieces. */
export interface LinePiece {
  bytes: Buffer;
  isFirst: boolean;
  isLast: boolean;
}

/** Runs of whole lines, without the last line break. */
export async function* readLineBlocks<T>(chunks: Chunks, decode: (bytes: Buffer) => T): AsyncIterable<T | LinePiece> {
  let parts: Buffer[] = [];
  let length = 0;
  let isInLongLine = false;
  for await (let chunk of chunks) {
    const firstEnd = chunk.indexOf(newline);
    const restOfLine = firstEnd < 0 ? chunk.length : firstEnd;
    if (isInLongLine || length + restOfLine > maxEventBytes) {
      const bytes = Buffer.concat([...parts, chunk.subarray(0, restOfLine)]);
      parts = [];
      length = 0;
      yield { bytes, isFirst: !isInLongLine, isLast: firstEnd >= 0 };
      isInLongLine = firstEnd < 0;
      if (isInLongLine) continue;
      chunk = chunk.subarray(firstEnd + 1);
    }
    const lastEnd = chunk.lastIndexOf(newline);
    if (lastEnd >= 0) {
      const lines = chunk.subarray(0, lastEnd);
      yield decode(length > 0 ? Buffer.concat([...parts, lines]) : lines);
      parts = [];
      length = 0;
    }
    parts.push(chunk.subarray(lastEnd + 1));
    length += chunk.length - lastEnd - 1;
  }
  if (isInLongLine) yield { bytes: Buffer.alloc(0), isFirst: false, isLast: true };
  else if (length > 0) yield decode(Buffer.concat(parts));
}
