import { logical } from "../ir/build.ts";
import { conjunctsOf, containsNode, type Expression } from "../ir/expression.ts";
import type { CheckedRule, CheckedRules, Lineage } from "../ir/rule.ts";
import { buildRuleIndex, routesLast, type RuleIndex } from "./rule-index.ts";
import { simplify } from "./simplify.ts";

/** One stage of one rule, or one of its lineage queries. */
export interface Unit {
  rule: number;
  stage: number;
  /** The part of its condition that needs only the event. */
  test: Expression;
  /** The rest, if any. */
  check?: Expression;
}

/** Tests and benchmarks compare a pack with itself, with these off. */
export interface PlanOptions {
  /** Default: only where there are enough rules to gain by it. */
  index?: boolean;
  /** Off, every test runs as written, through the most general code. */
  shortcuts?: boolean;
}

export interface Plan extends CheckedRules {
  shortcuts: boolean;
  units: Unit[];
  index?: RuleIndex;
  /** Where rules share a tree of processes. It is kept by one more rule, after the last, whose unit comes first. */
  processTree?: Lineage;
}

/** With fewer units than this, trying them all is as quick, and the module is smaller. */
const leastUnitsToIndex = 12;

function needsState(condition: Expression): boolean {
  return containsNode(
    condition,
    (node) => node.kind === "related" || (node.kind === "field" && node.root.kind === "stage"),
  );
}

function conditionsOf({ stages, lineage }: CheckedRule): Expression[] {
  const own = [...stages, ...(lineage?.relatives ?? [])].map(({ condition }) => condition);
  return lineage?.by === "pid" ? [...own, lineage.teaches] : own;
}

export function plan({ rules, fields }: CheckedRules, { index, shortcuts = true }: PlanOptions = {}): Plan {
  function unitOf(rule: number, stage: number, written: Expression): Unit {
    const condition = shortcuts ? simplify(written) : written;
    if (!needsState(condition)) return { rule, stage, test: condition };
    const parts = conjunctsOf(condition);
    return {
      rule,
      stage,
      test: logical(
        "and",
        parts.filter((part) => !needsState(part)),
      ),
      check: logical("and", parts.filter(needsState)),
    };
  }
  const units = rules.flatMap((rule, at) => conditionsOf(rule).map((condition, stage) => unitOf(at, stage, condition)));
  const processTree = rules.find(({ lineage }) => lineage?.by === "entity")?.lineage;
  if (processTree) units.unshift(unitOf(rules.length, 0, processTree.teaches));

  const isIndexed = index ?? (shortcuts && rules.length > 1 && units.length >= leastUnitsToIndex);
  if (!isIndexed) return { rules, fields, shortcuts, units, processTree };
  const ruleIndex = buildRuleIndex(units.map(({ test }) => test));
  return {
    rules,
    fields,
    shortcuts,
    units: units.map((unit) => ({ ...unit, test: routesLast(unit.test, ruleIndex) })),
    index: ruleIndex,
    processTree,
  };
}

export type { Clause } from "./requirements.ts";
