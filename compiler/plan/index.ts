import type { Expression } from "../ir/expression.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type { Settings } from "../options.ts";
import { buildRuleIndex, routesLast, type RuleIndex } from "./rule-index.ts";
import { simplify } from "./simplify.ts";

/** One stage of one rule. */
export interface Unit {
  rule: number;
  stage: number;
  /** The part of its condition that needs only the event. */
  test: Expression;
}

export interface Plan {
  rules: CheckedRule[];
  units: Unit[];
  index?: RuleIndex;
}

/** With fewer units than this, trying them all is as quick, and the module is smaller. */
const leastUnitsToIndex = 12;

export function plan(rules: CheckedRule[], { index, shortcuts = true }: Settings): Plan {
  const units = rules.flatMap(({ stages }, rule) =>
    stages.map(({ condition }, stage) => ({ rule, stage, test: shortcuts ? simplify(condition) : condition })),
  );
  const isIndexed = index ?? (shortcuts && rules.length > 1 && units.length >= leastUnitsToIndex);
  if (!isIndexed) return { rules, units };
  const ruleIndex = buildRuleIndex(units.map(({ test }) => test));
  return { rules, units: units.map((unit) => ({ ...unit, test: routesLast(unit.test, ruleIndex) })), index: ruleIndex };
}
