// The file of `eqlc run -o`. Nothing is written under its name, or beside it, until the run has ended.
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { reasonOf } from "../../files/index.ts";
import { Failure, UsageError } from "../failure.ts";
import { createSpool } from "../sift/spool.ts";
import { writeFilesAtomically } from "./write-files.ts";

export type FileFormat = "json" | "csv" | "html";

export interface Outfile {
  write(text: string): void;
  commit(): void;
}

const formatsByExtension = new Map<string, FileFormat>([
  [".ndjson", "json"],
  [".jsonl", "json"],
  [".csv", "csv"],
  [".html", "html"],
]);
const bytesInMemory = 32 * 1024 * 1024;

/** Also refuses a place that cannot be written, before the work is done. */
export function formatOfOutfile(path: string): FileFormat {
  const format = formatsByExtension.get(extname(path).toLowerCase());
  const hint = /^(?:json|table|csv)$/.test(path) ? `. To print that format, write --output ${path}` : "";
  if (!format) throw new UsageError(`The output must end in .ndjson, .csv or .html, and ${path} does not${hint}`);
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error("it is not a regular file");
    let folder = dirname(resolve(path));
    while (!existsSync(folder)) folder = dirname(folder);
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new Failure(`Cannot write ${path}: ${reasonOf(error)}`);
  }
  return format;
}

export function isSameFile(left: string, right: string): boolean {
  const [first, second] = [left, right].map((path) => statSync(path, { throwIfNoEntry: false, bigint: true }));
  return !!first && first.ino === second?.ino && first.dev === second.dev;
}

export function createOutfile(path: string): Outfile {
  const spool = createSpool(bytesInMemory);
  const pieces: [position: number, length: number][] = [];
  function* written(): Iterable<Buffer> {
    for (const [position, length] of pieces) yield spool.read(position, length);
  }
  return {
    write(text) {
      const bytes = Buffer.from(text);
      if (bytes.length > 0) pieces.push([spool.append(bytes), bytes.length]);
    },
    commit() {
      writeFilesAtomically([[path, written()]]);
      spool.close();
    },
  };
}
