import { defaultFields } from "../basics/dialect.ts";
import { call, literalPatternOf, logical, not, textTest } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type * as ast from "../parse/ast.ts";
import { checkCondition } from "./expression.ts";
import { type Environment, isEndgame } from "./operands/environment.ts";
import { configuredField } from "./operands/fields.ts";

export function categoryTest(environment: Environment, category: string): Expression {
  const { settings } = environment;
  const field = configuredField(settings, settings.categoryField);
  const test = textTest(field, [literalPatternOf("equals", category, false)]);
  if (!isEndgame(environment) || settings.categoryField !== defaultFields.endgame.categoryField) return test;
  const fullNames = [`${category}_event`, category].map((name) => literalPatternOf("equals", name, false));
  const byFullName = [
    textTest(configuredField(settings, "event_type_full"), fullNames),
    not(call("isText", "boolean", [field])),
  ];
  return logical("or", [test, logical("and", byFullName)]);
}

export function checkEventQuery(environment: Environment, query: ast.EventQuery): Expression {
  const checked = checkCondition(environment, query.condition);
  if (query.category === null) return checked;
  const isOfCategory = categoryTest(environment, query.category);
  environment.rule.trace?.set(query, { condition: isOfCategory, wanted: true });
  return logical("and", [isOfCategory, checked]);
}
