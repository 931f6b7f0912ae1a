import { realpathSync, statSync } from "node:fs";
import { sep } from "node:path";
import { eventFileExtensions, filesBelow } from "../../files/index.ts";
import { isLike } from "../../runtime/text/wildcard.ts";
import { ApiError } from "../search/api-error.ts";
import { indexNameOf } from "../search/execute.ts";

/** The files being served, as they are now. A link that leads out of its folder is not among them. */
export function servedFiles(paths: string[]): string[] {
  const files = paths.flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
    const folder = realpathSync(path).replace(/[\\/]?$/, sep);
    return filesBelow(path).filter(
      (file) =>
        eventFileExtensions.test(file) &&
        statSync(file, { throwIfNoEntry: false })?.isFile() &&
        realpathSync(file).startsWith(folder),
    );
  });
  return [...new Map(files.map((file) => [realpathSync(file), file])).values()];
}

export const noSuchIndex = (name: string): ApiError =>
  new ApiError(404, "index_not_found_exception", `no such index [${name}]`);

/** Names only choose among the served files: none is ever made into a path. */
export function resolveIndices(
  paths: string[],
  expression: string,
  options: { ignoreUnavailable: boolean; allowNoIndices: boolean; onIgnored: (name: string) => void },
): string[] {
  const files = servedFiles(paths);
  const chosen = new Set<string>();
  for (const part of expression.split(",")) {
    const isExcluding = part.startsWith("-") && chosen.size > 0;
    const name = part === "_all" ? "*" : part.slice(Number(isExcluding));
    const found = files.filter((file) =>
      name.includes("*") ? isLike(indexNameOf(file), name) : indexNameOf(file) === name,
    );
    const mayBeAbsent = isExcluding || (name.includes("*") ? options.allowNoIndices : options.ignoreUnavailable);
    if (found.length === 0 && !mayBeAbsent) throw noSuchIndex(name);
    if (found.length === 0 && !isExcluding && !name.includes("*")) options.onIgnored(name);
    for (const file of found) chosen[isExcluding ? "delete" : "add"](file);
  }
  if (chosen.size === 0 && !options.allowNoIndices) throw noSuchIndex(expression);
  return files.filter((file) => chosen.has(file));
}
