// Modules with one rule, which need less than a pack does.
import { containsNode, type Field, fieldKey, mapChildren } from "../ir/expression.ts";
import { keepsState } from "../ir/rule.ts";
import { chooseLead, type Lead } from "../plan/lead.ts";
import { type Code, join, js } from "./code.ts";
import type { Module } from "./context.ts";
import { BodyWriter } from "./expression.ts";
import { conditionFunction, type Signature } from "./functions.ts";
import { generateLead } from "./lead.ts";
import { generateMachine } from "./machine.ts";
import type { Parameter } from "./scope.ts";
import { spelledReading } from "./spelled-reading.ts";
import { timeFieldsOf } from "./timeline.ts";
import { exportMatches, generateUnit, underRule } from "./units.ts";

export function isLoneRule({ plan: { rules, units, index }, inspection }: Module): boolean {
  if (rules.length > 1 || index || inspection || keepsState(rules[0])) return false;
  return !containsNode(units[0].test, ({ kind }) => kind === "now");
}

/** The lead's test is given the value as the event has it, and leaves an array or an object to the rule. */
function leadTest(module: Module, { field, test }: Lead, value: Code): Code {
  const isThere = js`${value} !== undefined`;
  if (!test) return isThere;
  const single: Field = { ...field, view: "single" };
  const ofSingle = mapChildren(test, (child) => (child.kind === "field" ? single : child));
  const writer = new BodyWriter(module, new Map([[fieldKey(single), value]]));
  return js`(${isThere} && (typeof ${value} === "object" || ${writer.condition(ofSingle)}))`;
}

/** One rule with no state needs no reader and no detector's machinery: it is a function of the event. */
export function generateLoneRule(module: Module): Code {
  const { scope, plan } = module;
  const [{ test }] = plan.units;
  const rule = underRule(module, 0, () => conditionFunction(module, ["matches", plan.rules[0].info.name], test));
  const lead = plan.shortcuts ? chooseLead(test, plan.fields.category) : undefined;
  const mayMatch = lead && generateLead(scope, lead, (value) => leadTest(module, lead, value));
  // The lead can take any value, and most that it turns away are events.
  const calls = [js`${scope.runtime("isEvent")}(event)`, js`${rule}(event)`];
  if (mayMatch) calls.unshift(js`${mayMatch}(event as Record<string, unknown>)`);
  exportMatches(scope, [js`try {`, js`return ${join(calls, js` && `)};`, js`} catch {`, js`return false;`, js`}`]);
  return js`${scope.runtime("singleRuleDetector")}(rules[0]!.id, matches, options)`;
}

export function isLoneRuleWithState({ plan: { rules, index, processTree }, inspection }: Module): boolean {
  return rules.length === 1 && keepsState(rules[0]) && !index && !processTree && !inspection;
}

export function generateLoneRuleWithState(withoutReading: Module): Code {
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
