import type { Description } from "../detector/description.ts";
import type { Match, Rule } from "../types.ts";
import { compareLists } from "../values/compare.ts";
import { comparePositions, type Position } from "./order.ts";

export interface Result {
  match: Match;
  /** That of its last event. */
  position: Position;
}

export function compareResults(left: Result, right: Result): number {
  const isSample = left.match.kind === "sample";
  if (isSample !== (right.match.kind === "sample")) return isSample ? 1 : -1;
  return (
    (isSample ? 0 : comparePositions(left.position, right.position)) || compareLists(left.match.keys, right.match.keys)
  );
}

export function keepEnd<T>(results: T[], end: "head" | "tail", count: number): T[] {
  return end === "head" ? results.slice(0, count) : results.slice(Math.max(results.length - count, 0));
}

export interface ResultList {
  add(result: Result): void;
  finish(): Result[];
}

/** The results of one rule, of which it holds little more than `size`. */
export function createResultList(
  rule: Rule,
  pipes: NonNullable<Description["pipes"]>[number] = [],
  size: number,
  resultPosition: "head" | "tail",
): ResultList {
  const isOrdered = typeof pipes === "string";
  const limits = isOrdered ? [] : pipes;
  const [firstEnd = resultPosition] = limits[0] ?? [];
  const end = isOrdered || rule.kind === "sample" ? "head" : firstEnd;
  let results: Result[] = [];
  const trimmed = (): Result[] => keepEnd(isOrdered ? results : results.sort(compareResults), end, size);
  return {
    add(result) {
      results.push(result);
      if (results.length > size * 2 + 1000) results = trimmed();
    },
    finish: () => limits.reduce((kept, [pipeEnd, count]) => keepEnd(kept, pipeEnd, count), trimmed()),
  };
}
