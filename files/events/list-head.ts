import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";

/** Stands in for the list, so that it can be found among the parsed members. */
const marker = "\0the list";

function pathToMarker(holder: JsonRecord, depth: number): string | undefined {
  for (const [key, member] of Object.entries(holder)) {
    if (member === marker) return key;
    const rest = depth > 1 && isRecord(member) ? pathToMarker(member, depth - 1) : undefined;
    if (rest !== undefined) return `${key}.${rest}`;
  }
  return undefined;
}

/** Parses JSON that breaks off where a list opens, `depth` objects down. */
export function parseHead(text: string, depth: number): { head: JsonRecord; path: string } | undefined {
  try {
    const head = JSON.parse(text + JSON.stringify(marker) + "}".repeat(depth));
    const path = pathToMarker(head, depth);
    return path === undefined ? undefined : { head, path };
  } catch {
    return undefined;
  }
}
