import { type Found, itemAt, pick, plainValue } from "./fields.ts";

export type Path = readonly (string | number)[];

/** Elasticsearch indexes a text under these names too. On a plain value, each is that value. */
export function isMultiFieldName(step: unknown): boolean {
  return step === "keyword" || step === "text" || step === "caseless";
}

/** Reads a path that is known only at run time. Generated code unrolls these same steps. */
export function readPath(root: unknown, path: Path): unknown {
  if (path.length === 1 && typeof path[0] === "string") return pick(root, path[0], (root as Found)?.[path[0]]);
  const holders = [root as Found];
  let start = 0;
  for (let end = 0; end < path.length; end++) {
    const step = path[end]!;
    let found: Found = null;
    if (typeof step === "number") {
      found = itemAt(holders[end], step);
      start = end + 1;
    } else {
      for (let from = end, key = step; from >= start; key = `${path[--from]}.${key}`) {
        found = pick(holders[from], key, holders[from]?.[key], found);
      }
      if (isMultiFieldName(step) && end > 0) found ??= plainValue(holders[end]);
    }
    holders.push(found);
  }
  return holders[path.length];
}
