// Cuts large files of NDJSON into parts that threads can read side by side. The cuts depend on the file alone.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { isRecord } from "../../compiler/basics/index.ts";
import { items } from "../../runtime/values/fields.ts";
import { type Path, readPath } from "../../runtime/values/path.ts";
import { newline } from "./lines.ts";
import { readingsOf } from "./local-dates.ts";
import type { ReadOptions } from "./options.ts";
import { tryParse } from "./parse-json.ts";

/** Whole lines of UTF-8, by their bytes' places. */
export interface Range {
  start: number;
  end: number;
}

export interface Part {
  path: string;
  /** Left out for a whole file in any format. */
  range?: Range;
  /** False for the first part of a file. */
  isContinued: boolean;
}

const usualPartBytes = 16 * 1024 * 1024;
/** Small enough to stay in the processor's cache while it is searched. */
const chunkBytes = 120 * 1024;
/** The first chunk of a part is always parsed. */
const firstChunkBytes = 8 * 1024;
const linesToSample = 4;
const chunksInTurn = 8;
const bulkAction = /^\s*\{\s*"(?:index|create|update|delete)"/;

/** A few lines that end in a line break, if a chunk has them. */
function linesAt(file: number, position: number, length = firstChunkBytes): string[] {
  const bytes = Buffer.allocUnsafe(length);
  const lines = bytes.toString("latin1", 0, readSync(file, bytes, 0, length, position)).split("\n");
  return lines.length > 3 || length === chunkBytes ? lines.slice(0, -1) : linesAt(file, position, chunkBytes);
}

/** A date such as 03/04/2026 takes its meaning from the rest of its file, which must then be read as one. */
function hasLocalDate(lines: string[], timestamp: Path): boolean {
  const timeOf = (value: unknown): unknown => readPath(value, timestamp) ?? readPath(value, ["_source", ...timestamp]);
  return lines.some((line) => readingsOf(items(timeOf(tryParse(line)))));
}

/** A place among lines that start at `position`, after one which does not belong with the next. */
function cutAmong([cutShort, ...lines]: string[], position: number): number | undefined {
  let cut = position + (cutShort?.length ?? 0) + 1;
  for (const line of lines) {
    cut += line.length + 1;
    if (line.trim() !== "" && !bulkAction.test(line)) return cut;
  }
  return undefined;
}

function startsOfParts(path: string, timestamp: Path, partBytes: number): number[] {
  const stats = statSync(path);
  if (!stats.isFile() || stats.size < partBytes / 16) return [];
  const file = openSync(path, "r");
  try {
    const starts = [linesAt(file, 0)[0]?.startsWith("\xef\xbb\xbf") ? 3 : 0];
    const head = linesAt(file, starts[0]);
    const isNdjson = head.length > 0 && head.slice(0, 2).map(tryParse).every(isRecord);
    if (!isNdjson || hasLocalDate(head, timestamp)) return [];
    for (let position = partBytes; position < stats.size; position += partBytes) {
      const lines = linesAt(file, position);
      if (hasLocalDate(lines.slice(1, linesToSample), timestamp)) return [];
      const cut = cutAmong(lines, position);
      if (cut !== undefined && cut > starts.at(-1)! && cut < stats.size) starts.push(cut);
    }
    return starts;
  } finally {
    closeSync(file);
  }
}

export function partsOf(path: string, timestamp: Path, options: ReadOptions, partBytes = usualPartBytes): Part[] {
  let starts: number[] = [];
  try {
    if (path !== "-" && options.encoding === undefined) starts = startsOfParts(path, timestamp, partBytes);
  } catch {
    // The reader meets the same fault, and reports it.
  }
  if (starts.length === 0) return [{ path, isContinued: false }];
  return starts.map((start, index) => ({
    path,
    range: { start, end: starts[index + 1] ?? Infinity },
    isContinued: index > 0,
  }));
}

/** A chunk that ends with a line break is written over by the next. */
export async function* readRange(
  path: string,
  { start, end }: Range,
  onRead: (bytes: number) => void,
): AsyncGenerator<Buffer, void> {
  const file = openSync(path, "r");
  try {
    let bytes = Buffer.allocUnsafe(chunkBytes);
    for (let position = start, count = 1; position < end; count++) {
      const wanted = Math.min(count === 1 ? firstChunkBytes : chunkBytes, end - position);
      const read = bytes.subarray(0, readSync(file, bytes, 0, wanted, position));
      if (read.length === 0) return;
      const lines = read.subarray(0, read.lastIndexOf(newline) + 1);
      const chunk = lines.length > 0 ? lines : read;
      if (chunk === read) bytes = Buffer.allocUnsafe(chunkBytes);
      position += chunk.length;
      onRead(chunk.length);
      yield chunk;
      // Signals, messages and a closed output are only noticed between turns.
      if (count % chunksInTurn === 0) await nextTurn();
    }
  } finally {
    closeSync(file);
  }
}
