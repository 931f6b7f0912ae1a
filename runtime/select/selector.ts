import type { Reader } from "../values/reader.ts";
import type { IndexPlan } from "./index-plan.ts";
import { type Route, selectOnRoute } from "./route.ts";
import { createRouteTree, findRoute, type RouteTree } from "./router.ts";
import type { Selection } from "./watcher.ts";

/** One detector's use of the index. */
export interface Selector extends Selection {
  tree: RouteTree;
  selections: number;
}

/** Insertion sort for the usual handful, since sorting a view would allocate the view. */
function sortStart(numbers: Int32Array, count: number): void {
  if (count > 64) return void numbers.subarray(0, count).sort();
  for (let next = 1; next < count; next++) {
    const number = numbers[next]!;
    let at = next;
    for (; at > 0 && numbers[at - 1]! > number; at--) numbers[at] = numbers[at - 1]!;
    numbers[at] = number;
  }
}

/** Finds the candidates for an event that has been read, in ascending order. Gives its route, if it has one. */
export function selectCandidates(selector: Selector, reader: Reader): Route | null {
  selector.count = 0;
  // Storing an event's values in an old array makes work for the collector, and in a young one does not.
  if ((++selector.selections & 0xff) === 0) reader.fields = reader.fields.slice();
  try {
    const route = findRoute(selector.tree, reader);
    selectOnRoute(route, reader, selector);
    if (selector.count > 1) sortStart(selector.candidates, selector.count);
    return route;
  } catch {
    // An array of the event threw when it was read, so the index cannot rule anything out.
    selector.candidates.forEach((_, unit) => (selector.candidates[unit] = unit));
    selector.count = selector.candidates.length;
    return null;
  }
}

/** The tree is built on first use and shared by all detectors: it changes no result. */
export function ruleIndex(createPlan: () => IndexPlan): () => Selector {
  let tree: RouteTree | undefined;
  return () => {
    tree ??= createRouteTree(createPlan());
    const { unitCount } = tree.plan;
    const restsUntil = new Float64Array(unitCount);
    return { tree, selections: 0, candidates: new Int32Array(unitCount), count: 0, restsUntil, eventCount: 0, turn: 0 };
  };
}
