import { containsNode, type Expression, fieldKey, visit } from "../ir/expression.ts";
import { keepsState } from "../ir/rule.ts";
import type { Plan } from "../plan/index.ts";
import { chooseLead } from "../plan/lead.ts";
import { type Code, js } from "./code.ts";
import { BodyWriter, type Inspection, type Module } from "./expression.ts";
import { conditionFunction, valuesFunction } from "./functions.ts";
import { generateMachine, generateProcessTree } from "./machine.ts";
import { RememberedFields } from "./remembered-fields.ts";
import { generateIndex } from "./rule-index.ts";
import type { Scope } from "./scope.ts";
import { generateTimeline } from "./timeline.ts";

/** Each local takes room on the stack. */
const maxFieldsAsLocals = 200;

function fitsOneFunction({ rules, units, index }: Plan, inspection?: Inspection): boolean {
  if (rules.length > 1 || index || inspection || keepsState(rules[0])) return false;
  if (containsNode(units[0].test, ({ kind }) => kind === "now")) return false;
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
  const { scope, plan } = module;
  const writer = new BodyWriter(module, [test]);
  const lead = plan.shortcuts ? chooseLead(test, plan.fields.category) : undefined;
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

/** Stands in snapshots as a rule's id does. */
const processTreeId = "(process tree)";

function generatePack(module: Module, { rules, units, index, processTree }: Plan): Code {
  const { scope, remembered, plan, inspection } = module;
  const treeInfo = { id: processTreeId, name: "process tree", kind: "event", keyNames: [] };
  const checks = rules.map((): (Expression | undefined)[] => []);
  const unitList = units.map(({ rule, stage, test, check }) => {
    const { name, kind } = rules[rule]?.info ?? treeInfo;
    if (check) checks[rule][stage] = check;
    return [
      conditionFunction(
        module,
        kind === "event" && stage === 0 ? ["fits", name] : ["fits", `stage${stage + 1}`, name],
        test,
      ),
      rule,
      stage,
    ];
  });
  const stateful = rules.flatMap((rule, at) =>
    keepsState(rule) ? [[at, rule.fingerprint, generateMachine(module, rule, checks[at])]] : [],
  );
  if (processTree)
    stateful.push([rules.length, plan.fields.implicitJoinKeyName ?? "", generateProcessTree(module, processTree)]);
  if (inspection?.probes)
    scope.declareConstant(
      js`probes`,
      js`${inspection.probes.map((values) => valuesFunction(module, "probe", values, true))}`,
    );
  const program = {
    rules: processTree ? js`[...rules, ${treeInfo}]` : js`rules`,
    units: unitList,
    stateful,
    startState: stateful.length > 0 ? generateTimeline(module, rules) : undefined,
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
export function generateModule(scope: Scope, plan: Plan, inspection?: Inspection): void {
  scope.declareConstant(
    js`rules`,
    js`${plan.rules.map(({ info }) => info)}`,
    js`readonly ${scope.type("Rule")}[]`,
    true,
  );
  const detector = fitsOneFunction(plan, inspection)
    ? generateSingleRule({ scope, plan }, plan)
    : generatePack({ scope, plan, inspection, remembered: new RememberedFields(scope) }, plan);
  const counted = scope.importedValues.has("noteItemsTried")
    ? js`${scope.runtime("countingGivenUp")}((options) => ${detector}, options)`
    : detector;
  scope.declareFunction(
    js`createDetector`,
    {
      parameters: [[js`options`, js`${scope.type("DetectorOptions")}<E>`]],
      returns: js`${scope.type("Detector")}<E>`,
      body: [js`return ${counted};`],
    },
    { isExported: true, typeParameters: ["E"] },
  );
}
