// Events may hold what JSON cannot: bigints, cycles, great depth, objects shared by many partial matches.
// So a snapshot holds a flat list of objects, in which `[n]` stands for the nth and `[tag, text]` for a special value.
import { isArray } from "./fields.ts";

export function flattenGraph(root: object): unknown[] {
  const indexes = new Map([[root, 0]]);
  function refer(value: unknown): unknown {
    if (typeof value === "bigint") return ["bigint", `${value}`];
    if (typeof value === "number" && !isFinite(value)) return ["number", `${value}`];
    if (typeof value === "function") return undefined;
    if (value instanceof Date) return ["date", +value];
    if (typeof value !== "object" || value === null) return value;
    if (!indexes.has(value)) indexes.set(value, indexes.size);
    return [indexes.get(value)];
  }
  const rows: unknown[] = [];
  for (const [node] of indexes) {
    try {
      rows.push(
        isArray(node)
          ? node.map(refer)
          : Object.fromEntries(Object.entries(node).map(([key, value]) => [key, refer(value)])),
      );
    } catch {
      // An object that throws when it is read has nothing to save.
      rows.push({});
    }
  }
  return rows;
}

export function rebuildGraph(rows: unknown[]): unknown {
  const resolve = ([tag, text]: unknown[]): unknown => {
    if (tag === "bigint") return BigInt(text as string);
    if (tag === "number") return +(text as string);
    if (tag === "date") return new Date((text as number | null) ?? NaN);
    return rows[+(tag as number)];
  };
  for (const row of rows as Record<string, unknown>[]) {
    for (const [key, value] of Object.entries(row)) if (isArray(value)) row[key] = resolve(value);
  }
  return rows[0];
}
