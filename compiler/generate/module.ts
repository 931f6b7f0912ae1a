import { containsNode, type Expression, type Field, fieldKey, mapChildren } from "../ir/expression.ts";
import { keepsState } from "../ir/rule.ts";
import type { Unit } from "../plan/index.ts";
import { chooseLead, type Lead } from "../plan/lead.ts";
import { type Code, commentOf, join, js } from "./code.ts";
import type { Module } from "./context.ts";
import { BodyWriter } from "./expression.ts";
import { conditionFunction, type Signature, valuesFunction } from "./functions.ts";
import { generateLead } from "./lead.ts";
import { generateMachine, generateProcessTree } from "./machine.ts";
import { quoteRule } from "./origins.ts";
import { generateIndex } from "./rule-index.ts";
import { generateRuleTable } from "./rule-table.ts";
import type { Parameter, Scope } from "./scope.ts";
import { Slots } from "./slots.ts";
import { spelledReading } from "./spelled-reading.ts";
import { generateTimeline, timeFieldsOf } from "./timeline.ts";

function isLoneRule({ plan: { rules, units, index }, inspection }: Module): boolean {
  if (rules.length > 1 || index || inspection || keepsState(rules[0])) return false;
  return !containsNode(units[0].test, ({ kind }) => kind === "now");
}

function exportMatches(scope: Scope, body: Code[]): void {
  scope.exportFunction(js`matches`, { parameters: [[js`event`, js`unknown`]], returns: js`boolean`, body });
}

/** Writes what `write` declares as the code of one rule, below its text. */
function underRule<T>({ scope, plan, origins }: Module, rule: number, write: () => T): T {
  origins.source = plan.rules[rule].source;
  const written = scope.amongRules(quoteRule(plan.rules[rule]), write);
  origins.source = undefined;
  return written;
}

/** The lead's test is given the value as the event has it, and leaves an array or an object to the rule. */
function leadTest(module: Module, { field, test }: Lead, value: Code): Code {
  if (!test) return js`true`;
  const single: Field = { ...field, view: "single" };
  const ofSingle = mapChildren(test, (child) => (child.kind === "field" ? single : child));
  const writer = new BodyWriter(module, new Map([[fieldKey(single), value]]));
  return js`(typeof ${value} === "object" || ${writer.condition(ofSingle)})`;
}

/** One rule with no state needs no reader and no detector's machinery: it is a function of the event. */
function generateLoneRule(module: Module): Code {
  const { scope, plan } = module;
  const [{ test }] = plan.units;
  const rule = underRule(module, 0, () => conditionFunction(module, ["matches", plan.rules[0].info.name], test));
  const lead = plan.shortcuts ? chooseLead(test, plan.fields.category) : undefined;
  const mayMatch = lead ? [generateLead(scope, lead, (value) => leadTest(module, lead, value))] : [];
  const calls = [...mayMatch, scope.runtime("isEvent"), rule].map(
    (name) => js`${name}(event${mayMatch.includes(name) ? js` as ${scope.type("Found")}` : js``})`,
  );
  exportMatches(scope, [js`try {`, js`return ${join(calls, js` && `)};`, js`} catch {`, js`return false;`, js`}`]);
  return js`${scope.runtime("singleRuleDetector")}(rules[0]!.id, matches, options)`;
}

/** Stands in snapshots as a rule's id does. */
const processTreeInfo = { id: "(process tree)", name: "process tree", kind: "event", keyNames: [] };

function generateUnit(
  module: Module,
  { rule, stage, test }: Unit,
  signature?: Signature,
): [test: Code, rule: number, stage: number] {
  const { scope, plan } = module;
  const { name, kind } = plan.rules[rule]?.info ?? processTreeInfo;
  const isWholeRule = kind === "event" && stage === 0;
  const declared = scope.ruleFunctionCount;
  const holds = conditionFunction(
    module,
    isWholeRule ? ["matches", name] : [`stage${stage + 1}`, name],
    test,
    signature,
  );
  if (scope.ruleFunctionCount === declared) {
    scope.noteAmongRules(
      commentOf([`${isWholeRule ? "This rule" : `Stage ${stage + 1}`} is the same as ${holds.text}, above.`]),
    );
  }
  return [holds, rule, stage];
}

function isLoneRuleWithState({ plan: { rules, index, processTree }, inspection }: Module): boolean {
  return rules.length === 1 && keepsState(rules[0]) && !index && !processTree && !inspection;
}

function generateLoneRuleWithState(withoutReading: Module): Code {
  const { scope, plan } = withoutReading;
  const module = { ...withoutReading, reading: spelledReading(scope) };
  const [rule] = plan.rules;
  const { category } = plan.fields;
  const reader: Parameter = [js`reader`, scope.type("Reader")];
  const signature: Signature = {
    parameters: [reader, [js`category`, js`unknown`]],
    given: new Map([[fieldKey(category), js`category`]]),
  };
  const checks = plan.units.map(({ check }) => check);
  const program = underRule(module, 0, () => ({
    stageTests: plan.units.map((unit) => generateUnit(module, unit, signature)[0]),
    startMachine: generateMachine(module, rule, checks),
  }));
  const readCategory = js`(reader: ${reader[1]}) => ${module.reading.read(category)}`;
  const whole = { ...program, fingerprint: rule.fingerprint, readCategory, ...timeFieldsOf(module) };
  scope.declareConstant(js`program`, js`${whole}`, scope.type("LoneProgram"));
  return js`${scope.runtime("statefulRuleDetector")}(rules[0]!, program, options)`;
}

function generatePack(withoutReading: Module): Code {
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

function generateDetector(module: Module): Code {
  if (isLoneRule(module)) return generateLoneRule(module);
  return isLoneRuleWithState(module) ? generateLoneRuleWithState(module) : generatePack(module);
}

/** Declares the module's exports, and all that they need, in the scope. */
export function generateModule(module: Module): void {
  const { scope, plan } = module;
  scope.declareConstant(js`rules`, generateRuleTable(module), js`readonly ${scope.type("Rule")}[]`, true);
  const detector = generateDetector(module);
  const counted = scope.importedValues.has("noteItemsTried")
    ? js`${scope.runtime("countingGivenUp")}((options) => ${detector}, options)`
    : detector;
  scope.exportFunction(
    js`createDetector`,
    {
      parameters: [[js`options`, js`${scope.type("DetectorOptions")}<E>`]],
      returns: js`${scope.type("Detector")}<E>`,
      body: [js`return ${counted};`],
    },
    ["E"],
  );
}
