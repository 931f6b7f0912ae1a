import { fstatSync, readSync } from "node:fs";
import { type Chunks, chunkSize, readOpenFile } from "./bytes.ts";

const stdin = 0;

export interface StdinFile {
  size: number;
  /** Each call reads from where the file stood when the command started. */
  read(): Chunks;
}

/** Standard input, if it is a regular file, as after `< events.ndjson`. */
export function stdinFile(): StdinFile | undefined {
  const stats = fstatSync(stdin);
  if (!stats.isFile()) return undefined;
  let isUntouched = true;
  let consumed = 0;

  async function* readOn(): Chunks {
    for await (const chunk of readOpenFile(stdin, null)) {
      consumed += chunk.length;
      yield chunk;
    }
  }

  /** Node cannot tell a descriptor's offset, but at the end of the file it is the size. */
  function findStart(): number {
    const scratch = Buffer.allocUnsafe(chunkSize);
    for (;;) {
      const { size } = fstatSync(stdin);
      const length = readSync(stdin, scratch);
      if (length === 0) return Math.max(size - consumed, 0);
      consumed += length;
    }
  }

  return {
    size: stats.size,
    read() {
      if (!isUntouched) return readOpenFile(stdin, findStart());
      isUntouched = false;
      return readOn();
    },
  };
}
