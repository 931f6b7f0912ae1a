import type { Expression } from "../ir/expression.ts";
import { keepsState } from "../ir/rule.ts";
import type { Unit } from "../plan/index.ts";
import { type Code, js } from "./code.ts";
import type { Module } from "./context.ts";
import { valuesFunction } from "./functions.ts";
import { generateMachine, generateProcessTree } from "./machine.ts";
import { generateIndex } from "./rule-index.ts";
import { Slots } from "./slots.ts";
import { spelledReading } from "./spelled-reading.ts";
import { generateTimeline } from "./timeline.ts";
import { exportMatches, generateUnit, processTreeInfo, underRule } from "./units.ts";

export function generatePack(withoutReading: Module): Code {
  const { scope, plan, inspection } = withoutReading;
  const { rules, index, processTree } = plan;
  const slots = new Slots(scope);
  const reading = rules.length === 1 && !index ? spelledReading(scope) : slots;
  const module = { ...withoutReading, reading };
  const unitsOfRule = [...rules, processTreeInfo].map((): Unit[] => []);
  for (const unit of plan.units) unitsOfRule[unit.rule].push(unit);
  const stateful: unknown[] = [];
  const ruleUnits = rules.flatMap((rule, at) =>
    underRule(module, at, () => {
      const units = unitsOfRule[at].map((unit) => generateUnit(module, unit));
      const checks: (Expression | undefined)[] = unitsOfRule[at].map(({ check }) => check);
      if (keepsState(rule)) stateful.push([at, rule.fingerprint, generateMachine(module, rule, checks)]);
      return units;
    }),
  );
  const treeUnits = unitsOfRule[rules.length].map((unit) => generateUnit(module, unit));
  if (processTree)
    stateful.push([rules.length, plan.fields.implicitJoinKeyName ?? "", generateProcessTree(module, processTree)]);
  const probes = inspection?.probes?.map((values) => valuesFunction(module, "probe", values, true));
  if (probes) scope.declareConstant(js`probes`, js`${probes}`);
  const program = {
    ruleTable: processTree ? js`[...rules, ${processTreeInfo}]` : js`rules`,
    units: [...treeUnits, ...ruleUnits],
    stateful,
    startState: stateful.length > 0 ? generateTimeline(module) : undefined,
    startTests: scope.runtime(index ? "testCandidates" : "testEachUnit"),
    createSelector: index && generateIndex(scope, slots, index),
    createReader: reading.createReader(),
  };
  scope.declareConstant(js`program`, js`${program}`, scope.type("Program"));
  if (stateful.length === 0) {
    const matcher = scope.constant(
      ["matches", "any", "rule"],
      js`/* @__PURE__ */ ${scope.runtime("packMatcher")}(program)`,
    );
    exportMatches(scope, [js`return ${matcher}(event);`]);
  }
  return js`${scope.runtime("packDetector")}(program, options)`;
}
