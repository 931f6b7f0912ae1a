// What every kind of module does with its rules' conditions.
import type { Unit } from "../plan/index.ts";
import { type Code, commentOf, js } from "./code.ts";
import type { Module } from "./context.ts";
import { conditionFunction, type Signature } from "./functions.ts";
import { quoteRule } from "./origins.ts";
import type { Scope } from "./scope.ts";

export function exportMatches(scope: Scope, body: Code[]): void {
  scope.exportFunction(js`matches`, { parameters: [[js`event`, js`unknown`]], returns: js`boolean`, body });
}

/** Writes what `write` declares as the code of one rule, below its text. */
export function underRule<T>({ scope, plan, origins }: Module, rule: number, write: () => T): T {
  origins.source = plan.rules[rule].source;
  const written = scope.amongRules(quoteRule(plan.rules[rule]), write);
  origins.source = undefined;
  return written;
}

/** Stands in snapshots as a rule's id does. */
export const processTreeInfo = { id: "(process tree)", name: "process tree", kind: "event", keyNames: [] };

export function generateUnit(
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
