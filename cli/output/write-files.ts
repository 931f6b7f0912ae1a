import { closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { reasonOf } from "../../files/index.ts";
import { Failure } from "../failure.ts";

/** Writes every file in full before any takes its name, so that a failure leaves the earlier output as it was. */
export function writeFilesAtomically(files: [path: string, content: string | Iterable<Buffer>][]): void {
  const staged: [temporary: string, target: string][] = [];
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) throw new Error("it is not a regular file");
      const target = existing ? realpathSync(path) : path;
      const temporary = `${target}.${process.pid}.tmp`;
      mkdirSync(dirname(target), { recursive: true });
      staged.push([temporary, target]);
      const file = openSync(temporary, "w", existing?.mode);
      try {
        for (const piece of typeof content === "string" ? [content] : content) writeFileSync(file, piece);
      } finally {
        closeSync(file);
      }
    }
    for (const [temporary, target] of staged) renameSync(temporary, target);
  } catch (error) {
    for (const [temporary] of staged) rmSync(temporary, { force: true });
    throw new Failure(`Cannot write ${current}: ${reasonOf(error)}`);
  }
}
