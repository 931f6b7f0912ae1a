import type { Expression } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import { BodyWriter, type Module } from "./expression.ts";
import type { Parameter } from "./scope.ts";

type Words = (string | number)[];

function parametersOf({ scope }: Module, hasContext: boolean): Parameter[] {
  return [
    [js`reader`, scope.type("Reader")],
    ...(hasContext ? [[js`context`, scope.type("Context")] as Parameter] : []),
  ];
}

/** A function of the reader and, with `hasContext`, of a partial match or a result. */
export function conditionFunction(module: Module, words: Words, condition: Expression, hasContext = false): Code {
  const body = new BodyWriter(module, [condition]).returnWhether(condition);
  return module.scope.function(words, { parameters: parametersOf(module, hasContext), returns: js`boolean`, body });
}

/** Returns a new array with each expression's values, as `wrap` has them. */
export function valuesFunction(
  module: Module,
  word: string,
  values: Expression[],
  hasContext = false,
  wrap: (code: Code, index: number) => Code = (code) => code,
): Code {
  const writer = new BodyWriter(module, values);
  const list = values.map((value, index) => wrap(writer.values(value), index));
  const words = values.flatMap((value) => (value.kind === "field" ? value.path : []));
  return module.scope.function([word, ...words], {
    parameters: parametersOf(module, hasContext),
    returns: js`unknown[]`,
    body: writer.statement(js`return ${list};`),
  });
}
