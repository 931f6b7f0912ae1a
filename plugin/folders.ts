// `import * as pack from "eqlc:./rules"` gives the rules of a folder as one module.
import { statSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { filesBelow } from "../files/index.ts";

export const folderImport = /^eqlc:/;
/** The id of such a module is its folder with this after it, which other plugins take for no file of theirs. */
const packEnding = ".eqlc-pack";
export const packId = /\.eqlc-pack$/;

export const idOfImport = (source: string, importerFolder: string): string =>
  resolve(importerFolder, source.replace(folderImport, "")) + packEnding;

export const folderOfPack = (id: string): string => id.slice(0, -packEnding.length);

export function isWithin(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return !isAbsolute(path) && path.split(/[\\/]/)[0] !== "..";
}

/** What must be watched for a pack to follow its folder. */
export function watchedFor(path: string): { files: string[]; folders: string[] } {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return { files: [path], folders: [dirname(path)] };
  const folders = new Set<string>();
  return { files: filesBelow(path, folders), folders: [...folders] };
}
