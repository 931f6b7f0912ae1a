import { fieldKey, visit } from "../ir/expression.ts";
import { keepsState } from "../ir/rule.ts";
import type { Settings } from "../options.ts";
import type { Plan } from "../plan/index.ts";
import { chooseLead } from "../plan/lead.ts";
import { type Code, js } from "./code.ts";
import { BodyWriter, type Module } from "./expression.ts";
import { generateMachine } from "./machine.ts";
import { RememberedFields } from "./remembered-fields.ts";
import { generateIndex } from "./rule-index.ts";
import type { Scope } from "./scope.ts";
import { generateTimeline } from "./timeline.ts";

/** Each local takes room on the stack. */
const maxFieldsAsLocals = 200;

function fitsOneFunction({ rules, units, index }: Plan, { exposeProgram }: Settings): boolean {
  if (rules.length > 1 || index || exposeProgram || keepsState(rules[0])) return false;
  const fields = new Set<string>();
  visit(units[0].test, (node) => node.kind === "field" && fields.add(fieldKey(node)));
  return fields.size <= maxFieldsAsLocals;
}

function exportMatches(scope: Scope, body: Code[]): void {
  scope.declareFunction(
    js`matches`,
    { parameters: [[js`event`, js`unknown`]], returns: js`boolean`, body },
    { isExported: true },
  );
}

/** One rule with no state needs no reader and no detector's machinery: it is a function of the event. */
function generateSingleRule(module: Module, { rules, units: [{ test }] }: Plan): Code {
  const { scope, settings } = module;
  const writer = new BodyWriter(module, [test]);
  const lead = settings.shortcuts === false ? undefined : chooseLead(test, settings.categoryField);
  const rule = scope.function(["fits", rules[0].info.name], {
    parameters: [[js`event`, scope.type("Found")]],
    returns: js`boolean`,
    body: [...(lead ? writer.lead(lead) : []), ...writer.returnWhether(test)],
  });
  const body = js`try {
  return ${scope.runtime("isEvent")}(event) && ${rule}(event);
} catch {
  return false;
}`;
  exportMatches(scope, [body]);
  return js`${scope.runtime("singleRuleDetector")}(rules[0].id, matches, options)`;
}

function generatePack(module: Module, { rules, units, index }: Plan): Code {
  const { scope, remembered } = module;
  const unitList = units.map(({ rule, stage, test }) => {
    const { info } = rules[rule];
    const name = scope.function(
      info.kind === "event" ? ["fits", info.name] : ["fits", `stage${stage + 1}`, info.name],
      {
        parameters: [[js`reader`, scope.type("Reader")]],
        returns: js`boolean`,
        body: new BodyWriter(module, [test]).returnWhether(test),
      },
    );
    return [name, rule, stage];
  });
  const stateful = rules.flatMap((rule, at) =>
    keepsState(rule) ? [[at, rule.fingerprint, generateMachine(module, rule)]] : [],
  );
  const program = {
    rules: js`rules`,
    units: unitList,
    stateful,
    timeline: stateful.length > 0 ? generateTimeline(module, rules) : undefined,
    createSelector: index && generateIndex(module, index),
    slots: remembered!.finish(),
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

/** Declares the module's exports, and all that they need, in the scope. */
export function generateModule(scope: Scope, plan: Plan, settings: Settings): void {
  scope.declareConstant(
    js`rules`,
    js`${plan.rules.map(({ info }) => info)}`,
    js`readonly ${scope.type("Rule")}[]`,
    true,
  );
  const detector = fitsOneFunction(plan, settings)
    ? generateSingleRule({ scope, settings }, plan)
    : generatePack({ scope, settings, remembered: new RememberedFields(scope) }, plan);
  scope.declareFunction(
    js`createDetector`,
    {
      parameters: [[js`options`, js`${scope.type("DetectorOptions")}<E>`]],
      returns: js`${scope.type("Detector")}<E>`,
      body: [js`return ${detector};`],
    },
    { isExported: true, typeParameters: ["E"] },
  );
}
