import type { Expression } from "../ir/expression.ts";
import { type Code, join, js } from "./code.ts";
import type { Module } from "./context.ts";
import { BodyWriter } from "./expression.ts";
import type { Parameter, Words } from "./scope.ts";

/** What a function of a condition is given. */
export interface Signature {
  parameters: Parameter[];
  /** The code for the fields that are among the parameters. */
  given?: ReadonlyMap<string, Code>;
}

/** With `hasContext`, a function is given a partial match or a result too. */
export function signatureOf({ scope, reading }: Module, hasContext = false): Signature {
  const first: Parameter = reading ? [js`reader`, scope.type("Reader")] : [js`event`, scope.type("Found")];
  return { parameters: hasContext ? [first, [js`context`, scope.type("Context")]] : [first] };
}

/** A line stays readable with this many tests. A part with more gets a function of its own. */
const maxTestsInLine = 2;

function countTests(condition: Expression): number {
  if ("operands" in condition) return condition.operands.reduce((sum, operand) => sum + countTests(operand), 0);
  return "operand" in condition ? countTests(condition.operand) : 1;
}

function spanOf(condition: Expression): Expression["span"] {
  if (condition.span) return condition.span;
  if ("operands" in condition) return spanOf(condition.operands[0]);
  return "operand" in condition ? spanOf(condition.operand) : undefined;
}

/** A function with one statement for each top-level part of the condition. */
export function conditionFunction(
  module: Module,
  words: Words,
  condition: Expression,
  signature = signatureOf(module),
): Code {
  const { scope, origins } = module;
  const { parameters, given } = signature;
  const writer = new BodyWriter(module, given);

  function whether(part: Expression, isWanted: boolean): Code {
    if ("operand" in part) return whether(part.operand, part.kind === "not" ? !isWanted : isWanted);
    const sharedAs = "operands" in part ? part.sharedAs : undefined;
    const name = sharedAs ?? [part.kind === "and" ? "all" : "any", "of", ...words.slice(words[1] === "of" ? 2 : 1)];
    if (!sharedAs && countTests(part) <= maxTestsInLine)
      return isWanted ? writer.condition(part) : writer.negation(part);
    const call = js`${conditionFunction(module, name, part, signature)}(${join(parameters.map(([parameter]) => parameter))})`;
    return isWanted ? call : js`!${call}`;
  }

  function statementsOf(part: Expression, statementOf: () => Code): Code[] {
    return writer.statement(statementOf()).map((statement) => origins.mark(statement, spanOf(part)));
  }

  return scope.ruleFunction(words, () => {
    const parts = "operands" in condition ? condition.operands : [condition];
    const decisive = condition.kind === "or";
    const guards = parts
      .slice(0, -1)
      .flatMap((part) => statementsOf(part, () => js`if (${whether(part, decisive)}) return ${decisive};`));
    const last = statementsOf(parts.at(-1)!, () => js`return ${whether(parts.at(-1)!, true)};`);
    return { parameters, returns: js`boolean`, body: [...guards, ...last] };
  });
}

/** Returns a new array with each expression's values, as `wrap` has them. */
export function valuesFunction(
  module: Module,
  word: string,
  values: Expression[],
  hasContext = false,
  wrap: (code: Code, index: number) => Code = (code) => code,
): Code {
  const writer = new BodyWriter(module);
  const list = values.map((value, index) => wrap(writer.values(value), index));
  const words = values.flatMap((value) => (value.kind === "field" ? value.path : []));
  return module.scope.function([word, ...words], {
    ...signatureOf(module, hasContext),
    returns: js`unknown[]`,
    body: writer.statement(js`return ${list};`),
  });
}
