import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";

/** The files below a folder, in an order that is the same everywhere. Follows links, but enters no folder twice. */
export function filesBelow(folder: string, seen = new Set<string>()): string[] {
  const real = realpathSync(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  const names = readdirSync(folder).filter((name) => !name.startsWith(".") && name !== "node_modules");
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ? filesBelow(path, seen) : [path];
  });
}

const reasons: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
};

/** Why a file operation failed, without the name of the system call. */
export function reasonOf(error: unknown): string {
  const { code = "", message = `${error}` } = error as NodeJS.ErrnoException;
  return reasons[code] ?? message;
}
