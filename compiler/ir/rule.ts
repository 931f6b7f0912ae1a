import type { Rule } from "../../runtime/types.ts";
import type { Expression } from "./expression.ts";

export interface Key {
  value: Expression;
  /** A missing optional key joins with other missing ones. */
  isOptional: boolean;
}

export interface Stage {
  condition: Expression;
  keys: Key[];
}

export type Pipe = { kind: "head" | "tail"; count: number };

export interface CheckedRule {
  info: Rule;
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
  /** Changes when the rule's saved state would no longer fit it. */
  fingerprint: string;
}

export function keepsState({ info, pipes }: CheckedRule): boolean {
  return info.kind !== "event" || pipes.length > 0;
}
