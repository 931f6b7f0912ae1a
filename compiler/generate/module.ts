import { type Code, js } from "./code.ts";
import type { Module } from "./context.ts";
import { generateLoneRule, generateLoneRuleWithState, isLoneRule, isLoneRuleWithState } from "./lone-rule.ts";
import { generatePack } from "./pack.ts";
import { generateRuleTable } from "./rule-table.ts";

function generateDetector(module: Module): Code {
  if (isLoneRule(module)) return generateLoneRule(module);
  return isLoneRuleWithState(module) ? generateLoneRuleWithState(module) : generatePack(module);
}

/** Declares the module's exports, and all that they need, in the scope. */
export function generateModule(module: Module): void {
  const { scope } = module;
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
