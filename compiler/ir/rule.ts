import type { Relation } from "../../runtime/lineage/lineage.ts";
import type { Rule } from "../../runtime/types.ts";
import type { RuleSource } from "../sources/index.ts";
import { logical } from "./build.ts";
import type { Expression, Field } from "./expression.ts";

export interface Key {
  value: Expression;
  /** A missing optional key joins with other missing ones. */
  isOptional: boolean;
}

export interface Stage {
  condition: Expression;
  keys: Key[];
  /** Leaves the partial match in its slot too. */
  isFork?: boolean;
}

export type Pipe =
  | { kind: "head" | "tail"; count: number }
  | { kind: "filter"; condition: Expression }
  | { kind: "unique" | "unique_count" | "sort"; values: Expression[] }
  | { kind: "count"; values: Expression[]; /** Of a row: orders those of one count. */ order: Expression[] };

/** The query of a `child of`, `descendant of` or `event of`. */
export interface Relative {
  relation: Relation;
  condition: Expression;
}

export interface Lineage {
  by: "entity" | "pid";
  /** Inner ones first. */
  relatives: Relative[];
  /** What the runtime's `identify` gives. */
  facts: Expression[];
  /** Holds for the events from which parents are learnt. */
  teaches: Expression;
}

/** A filter or an exception. Its stages hold it already. */
export interface Exclusion {
  label: string;
  /** Holds for the events that it removes. */
  condition: Expression;
}

export interface CheckedRule {
  info: Rule;
  source: RuleSource;
  /** As written, with `until` last. */
  stages: Stage[];
  /** The stage of each event of a match, with `runs` spelt out and `![..]` left out. */
  steps: number[];
  /** Each `![..]` stage, with the number of steps before it. */
  missing: [stage: number, gap: number][];
  until?: number;
  /** In milliseconds. */
  maxspan: number;
  pipes: Pipe[];
  lineage?: Lineage;
  exclusions?: Exclusion[];
  /** How many variables its searches of arrays have taken. */
  variableCount: number;
  /** In keys and in the values of pipes. */
  ignoresCase: boolean;
  isUntilFirst: boolean;
  /** Changes when the rule's saved state would no longer fit it. */
  fingerprint: string;
}

export function keepsState({ info, pipes, lineage }: CheckedRule): boolean {
  return info.kind !== "event" || pipes.length > 0 || lineage !== undefined;
}

/** The stage of each event of a match, the missing ones too. */
export function stagesOfMatch({ steps, missing }: CheckedRule): number[] {
  const stages = [...steps];
  missing.forEach(([stage, gap], earlier) => stages.splice(gap + earlier, 0, stage));
  return stages;
}

/** The rule as it is when only the events that meet a condition exist. */
export function restrictedTo(rule: CheckedRule, filter: Expression): CheckedRule {
  const { stages, lineage } = rule;
  const restricted = <T extends { condition: Expression }>(part: T): T => ({
    ...part,
    condition: logical("and", [filter, part.condition]),
  });
  return {
    ...rule,
    stages: stages.map(restricted),
    lineage: lineage && {
      ...lineage,
      relatives: lineage.relatives.map(restricted),
      teaches: logical("and", [filter, lineage.teaches]),
    },
  };
}

/** The fields that place an event, for all the rules of a module. */
export interface EventFields {
  category: Field;
  timestamp: Field;
  /** Timestamps count in Windows FILETIME. */
  isFiletime: boolean;
  tiebreaker?: Field;
  implicitJoinKey?: Field;
  /** The implicit join key as the user wrote it, which is the fingerprint of the tree of processes. */
  implicitJoinKeyName?: string;
  /** An event's source is the first of these that it has. */
  sources: Field[];
  /** The user has said which field that is, or that there is none. */
  isSourceNamed: boolean;
}

/** What the checker hands to the planner. */
export interface CheckedRules {
  rules: CheckedRule[];
  fields: EventFields;
}
