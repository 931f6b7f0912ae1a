import { toJson } from "../output/json.ts";
import type { HeldTest } from "./finding.ts";

const longestTest = 120;

export function explanationLines(held: HeldTest[] = []): string[] {
  return held.map(({ test, values, needsLineage }) => {
    const seen = Object.entries(values).map(
      ([name, value]) => `${name} ${value === null ? "is missing" : `= ${toJson(value)}`}`,
    );
    const shown = test.length > longestTest ? `${test.slice(0, longestTest - 1)}…` : test;
    return `${needsLineage ? "by lineage, perhaps: " : ""}${shown}${seen.length > 0 ? `   with ${seen.join(", ")}` : ""}`;
  });
}
