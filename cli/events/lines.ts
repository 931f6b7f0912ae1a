import { decodeNarrow } from "../../compiler/tooling.ts";
import type { Chunks } from "./bytes.ts";

export const maxEventBytes = 16 * 1024 * 1024;
export const tooLong = `This is past the limit of ${maxEventBytes / 1024 / 1024} MB for one event`;

const newline = 10;

/** Runs of whole lines, without the last line break. Null stands for one line past the limit, which is not kept. */
export async function* readLineBlocks(chunks: Chunks): AsyncIterable<string | null> {
  let parts: Buffer[] = [];
  let length = 0;
  for await (let chunk of chunks) {
    const firstEnd = chunk.indexOf(newline);
    if (length <= maxEventBytes && length + (firstEnd < 0 ? chunk.length : firstEnd) > maxEventBytes) {
      parts = [];
      length = Infinity;
      yield null;
    }
    if (length === Infinity) {
      if (firstEnd < 0) continue;
      chunk = chunk.subarray(firstEnd + 1);
      length = 0;
    }
    const lastEnd = chunk.lastIndexOf(newline);
    if (lastEnd >= 0) {
      yield decodeNarrow(Buffer.concat([...parts, chunk.subarray(0, lastEnd)]));
      parts = [];
      length = 0;
    }
    parts.push(chunk.subarray(lastEnd + 1));
    length += chunk.length - lastEnd - 1;
  }
  if (length > 0 && length < Infinity) yield decodeNarrow(Buffer.concat(parts));
}
