import { literalPatternOf, logical, textTest } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type * as ast from "../parse/ast.ts";
import type { Environment } from "./environment.ts";
import { checkCondition } from "./expression.ts";
import { configuredField } from "./fields.ts";

function categoryTest({ settings }: Environment, category: string): Expression {
  return textTest(configuredField(settings, settings.categoryField), [literalPatternOf("equals", category, false)]);
}

export function checkEventQuery(environment: Environment, { category, condition }: ast.EventQuery): Expression {
  const checked = checkCondition(environment, condition);
  return category === null ? checked : logical("and", [categoryTest(environment, category), checked]);
}
