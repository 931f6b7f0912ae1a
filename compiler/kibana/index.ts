// A front end for a rule's filters and exception lists. It yields IR, and no other phase knows of it.
import { type CheckOptions, createEnvironment } from "../check/index.ts";
import type { Environment } from "../check/operands/environment.ts";
import { isError } from "../diagnostics/diagnostic.ts";
import { nowhere, Problem } from "../diagnostics/problem.ts";
import { logical, not } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type { CheckedRule, Exclusion } from "../ir/rule.ts";
import { lowerFilter } from "../query-dsl/query-dsl.ts";
import { ecsSchema } from "../schema/ecs.ts";
import { labelOfItem, lowerItem } from "./exceptions.ts";
import { isDisabled, labelOfFilter, queryOfFilter } from "./filters.ts";

/** Nearly all fields that rules read are keywords. Taken for text, a phrase would excuse more than was meant. */
function assumedType(name: string): "text" | "keyword" {
  return name.endsWith(".text") || ecsSchema().get(name)?.type.includes("text") ? "text" : "keyword";
}

/** Gives the rule with its filters and exceptions in every stage. What cannot be applied is left out, with a warning. */
export function withTuning(rule: CheckedRule, options: CheckOptions, problems: Problem[]): CheckedRule {
  const { filters = [], exceptionLists = [] } = rule.source;
  const exclusions: Exclusion[] = [];
  let variables = rule.variableCount;

  function exclude(label: string, lower: (environment: Environment) => Expression): void {
    const found: Problem[] = [];
    const environment = createEnvironment({ ...options, assumedType }, found);
    environment.rule.variables = variables;
    try {
      const condition = lower(environment);
      const error = found.find(isError);
      if (error) throw error;
      exclusions.push({ label, condition });
      variables = environment.rule.variables;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      problems.push(new Problem("tuning-not-applied", nowhere, label, error.message.replace(/^\[entry\]/, "it")));
    }
  }

  filters.forEach((filter, index) => {
    if (!isDisabled(filter))
      exclude(labelOfFilter(filter, index), (environment) => not(lowerFilter(environment, queryOfFilter(filter))));
  });
  for (const { id, items } of exceptionLists) {
    if (!items) problems.push(new Problem("exceptions-not-given", nowhere, id));
    items?.forEach((item, index) =>
      exclude(labelOfItem(item, id, index), (environment) => lowerItem(environment, item)),
    );
  }
  if (exclusions.length === 0) return rule;
  const isKept = exclusions.map(({ condition }) => not(condition));
  // Lineage still learns from every event, since all the rules of a module share it.
  const stages = rule.stages.map((stage) => ({ ...stage, condition: logical("and", [stage.condition, ...isKept]) }));
  return { ...rule, stages, exclusions };
}
