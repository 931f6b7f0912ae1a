import type { Description } from "../../runtime/detector/description.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import { selectCandidates } from "../../runtime/select/selector.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { attempt, readEvent } from "../../runtime/values/reader.ts";

export interface RuleCost {
  id: string;
  name: string;
  /** Spent in the rule's tests, over all events. */
  milliseconds: number;
  /** How often the index put one of its stages forward. */
  candidates: number;
  matches: number;
  /** False if some stage has no literal, beyond those that route it, for the index to look for. */
  narrowed: boolean;
}

/** What two readings of the clock cost, to be taken off each measurement. */
function clockOverhead(): number {
  const samples = Array.from({ length: 2001 }, () => -performance.now() + performance.now());
  return samples.sort((left, right) => left - right)[1000];
}

/** Times each test of a module that was built for inspection, on the events for which it is a candidate. */
export function measureRules(module: GeneratedModule, events: unknown[]): RuleCost[] {
  const { program, unnarrowed } = descriptionOf(module) as Required<Description>;
  const costs = module.rules.map(({ id, name }, index) => ({
    id,
    name,
    milliseconds: 0,
    candidates: 0,
    matches: 0,
    narrowed: !unnarrowed.includes(index),
  }));
  const byId = new Map(costs.map((cost) => [cost.id, cost]));
  const detector = module.createDetector({ onMatch: ({ rule }) => byId.get(rule)!.matches++ });
  for (const event of events) detector.push(event);
  detector.end();

  const reader = program.createReader();
  const selector = program.createSelector?.();
  const selection = selector ?? { candidates: [...program.units.keys()], count: program.units.length };
  const overhead = clockOverhead();
  for (const event of events) {
    readEvent(reader, event);
    if (selector) selectCandidates(selector, reader);
    const { candidates, count } = selection;
    for (let index = 0, lastRule = -1; index < count; index++) {
      const [test, rule] = program.units[candidates[index]];
      // The tree of processes runs as a rule, but is none.
      if (rule >= costs.length) continue;
      const start = performance.now();
      attempt(test, reader);
      costs[rule].milliseconds += Math.max(performance.now() - start - overhead, 0);
      if (rule !== lastRule) costs[rule].candidates++;
      lastRule = rule;
    }
  }
  return costs.sort((left, right) => right.milliseconds - left.milliseconds);
}
