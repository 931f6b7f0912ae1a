import { childrenOf, type Expression, fieldKey, type Search } from "../ir/expression.ts";
import { type Code, identifier, join, js } from "./code.ts";
import type { Module } from "./context.ts";
import { conditionFunction } from "./functions.ts";

/** Tells apart what a function can be given in the place of reading it. */
export function givenKey(expression: Expression): string | undefined {
  if (expression.kind === "field") return fieldKey(expression);
  return expression.kind === "now" ? "now" : expression.kind === "related" ? `related ${expression.index}` : undefined;
}

/** What a condition reads that does not depend on the items being searched. */
function outerInputs(
  expression: Expression,
  variables: number[],
  found: Map<string, Expression>,
): Map<string, Expression> {
  const key = givenKey(expression);
  const isInner =
    expression.kind === "field" && expression.root.kind === "item" && variables.includes(expression.root.index);
  if (key && !isInner) found.set(key, expression);
  for (const child of childrenOf(expression))
    outerInputs(child, expression.kind === "search" ? [...variables, expression.variable] : variables, found);
  return found;
}

/** A loop over the items, and a function for one item. What they need from outside is passed in, and so read once. */
export function generateSearch(module: Module, search: Search, write: (expression: Expression) => Code): Code {
  const { scope } = module;
  const { array, variable, condition, type } = search;
  const inputs = [...outerInputs(condition, [variable], new Map())].map(([key, expression]) => ({
    key,
    expression,
    name: scope.once(`outer ${key}`, () =>
      scope.name(["outer", ...(expression.kind === "field" ? expression.path : [expression.kind])]),
    ),
  }));
  const parameters = inputs.map(({ name }): [Code, Code] => [name, js`unknown`]);
  const fits = conditionFunction(module, ["fits", "item", ...array.path], condition, {
    parameters: [[identifier(`item${variable}`), scope.type("Found")], ...parameters],
    given: new Map(inputs.map(({ key, name }) => [key, name])),
  });
  const test = (item: Code): Code =>
    js`${fits}(${join([js`${item} as ${scope.type("Found")}`, ...inputs.map(({ name }) => name)])})`;
  const isCount = type === "integer";
  const alone =
    array.view === "whole"
      ? js`null`
      : js`list === null ? ${isCount ? 0 : null} : ${isCount ? js`+${test(js`list`)}` : test(js`list`)}`;
  const eachItem = js`for (let index = 0; index < list.length; index++) if (list[index] != null && ${test(js`list[index]`)})`;
  const loop = scope.function([isCount ? "count" : "search", ...array.path], {
    parameters: [[js`list`, js`unknown`], ...parameters],
    returns: isCount ? js`number | null` : js`boolean | null`,
    body: [
      js`if (!${scope.runtime("isArray")}(list)) return ${alone};`,
      ...(isCount
        ? [js`let count = 0;`, js`${eachItem} count++;`, js`return count;`]
        : [js`${eachItem} return true;`, js`return false;`]),
    ],
  });
  return js`${loop}(${join([array, ...inputs.map(({ expression }) => expression)].map(write))})`;
}
