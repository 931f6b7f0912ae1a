import { addSegment, GenMapping, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import type { LineOrigins } from "../generate/index.ts";
import { placeIn } from "../sources/index.ts";

/** Maps the lines of the rules, which start at `firstLine`, to the EQL that they came from. */
export function mapToRules(origins: LineOrigins, firstLine: number): string {
  const map = new GenMapping();
  for (const [line, { source, span }] of origins) {
    const place = placeIn(source, span);
    setSourceContent(map, place.file, place.text);
    addSegment(map, firstLine + line, 0, place.file, place.line - 1, place.column - 1);
    // Profilers place a function by its heading, which is the line before its first statement.
    if (line > 0 && !origins.has(line - 1))
      addSegment(map, firstLine + line - 1, 0, place.file, place.line - 1, place.column - 1);
  }
  return JSON.stringify(toEncodedMap(map));
}

export function inlineMapComment(map: string): string {
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}\n`;
}

/** Follows a change in the order of a module's lines. `order` has the old number of each line. */
export function withLinesInOrder(map: string, order: number[]): string {
  const parsed = JSON.parse(map);
  const lines = decode(parsed.mappings);
  return JSON.stringify({ ...parsed, mappings: encode(order.map((line) => lines[line] ?? [])) });
}
