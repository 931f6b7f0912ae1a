import type { Host } from "../state/machine.ts";
import type { Timeline } from "../stream/timeline.ts";
import type { RuleId } from "../types.ts";
import type { DetectorHost } from "./detector.ts";
import type { Program } from "./program.ts";

/** What a detector lends to one rule with state. */
export function hostOfRule(host: DetectorHost, timeline: Timeline, { id, kind }: Program["ruleTable"][number]): Host {
  return {
    timeline,
    matchOf: (keys, events) => ({ rule: id as RuleId, kind, keys, events }),
    laneOf: (key) => `${key}\0${id}`,
    // After a spread that stands first, V8 gives each object a shape of its own, and all reading of hosts would be slow.
    ...host,
  };
}
