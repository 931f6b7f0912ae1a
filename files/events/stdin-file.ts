import { fstatSync } from "node:fs";
import { type Chunks, readOpenFile } from "./bytes.ts";

const stdin = 0;

export interface StdinFile {
  size: number;
  read(): Chunks;
}

/** Standard input, if it is a regular file, as after `< events.ndjson`. */
export function stdinFile(): StdinFile | undefined {
  const stats = fstatSync(stdin);
  return stats.isFile() ? { size: stats.size, read: () => readOpenFile(stdin) } : undefined;
}
