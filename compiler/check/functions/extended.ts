import { Problem } from "../../diagnostics/problem.ts";
import { constant, holds, textTest } from "../../ir/build.ts";
import type { Expression, Field, Search } from "../../ir/expression.ts";
import { parsePython } from "../../patterns/python.ts";
import { checkMembership } from "../operands/comparison.ts";
import { isEndgame, withNames } from "../operands/environment.ts";
import { asText, type Operand, wrongType } from "../operands/operand.ts";
import { starPattern } from "../operands/star-pattern.ts";
import { checkLiteralTest, checkRegexTest } from "../operands/text-tests.ts";
import type { FunctionDefinition } from "./definition.ts";

function searchItems(array: Operand, type: Search["type"], conditionOn: (item: Field) => Expression): Expression {
  const { value, environment } = array;
  if (value.type === "null") return value;
  if (value.kind !== "field") throw wrongType(array, "a field");
  const variable = environment.rule.variables++;
  const condition = conditionOn({
    ...value,
    type: "unknown",
    nullValue: undefined,
    root: { kind: "item", index: variable },
    path: [],
  });
  // With Endgame's logic a missing array gives null, and what is no array has no items.
  return {
    kind: "search",
    type,
    array: isEndgame(environment) ? { ...value, view: "whole" } : value,
    variable,
    condition,
  };
}

const searching = (names: string[], type: Search["type"]): FunctionDefinition => ({
  names,
  parameters: ["array", "variable", "condition"],
  syntaxFrom: 1,
  lower([array], { node: { args }, environment, checkCondition }) {
    const [, variable, condition] = args;
    if (variable.kind !== "field" || variable.path.length > 1)
      throw new Problem("wrong-type", variable, "a name for the item, such as $item", "not a name");
    return searchItems(array, type, (field) =>
      checkCondition(withNames(environment, [[`${variable.path[0]}`, { kind: "place", field }]]), condition),
    );
  },
});

/** Early analytics put the patterns first, which is plain when only the last argument is not a literal. */
function matchPython(args: Operand[]): Expression {
  const isSourceLast = args.findIndex(({ value }) => value.kind !== "constant") === args.length - 1;
  const [source, ...patterns] = isSourceLast ? [...args].reverse() : args;
  return checkRegexTest(source, patterns, true, parsePython);
}

/** From Elastic Endpoint, Endgame and older releases of Elasticsearch. */
export const extendedFunctions: FunctionDefinition[] = [
  searching(["arraySearch", "_arraysearch"], "boolean"),
  searching(["arrayCount"], "integer"),
  {
    names: ["arrayContains"],
    parameters: ["array", "value..."],
    hasInsensitiveForm: true,
    lower: ([array, ...values], { ignoreCase }) =>
      searchItems(array, "boolean", (value) => holds(checkMembership({ ...array, value }, values, ignoreCase))),
  },
  {
    names: ["wildcard"],
    parameters: ["source", "pattern..."],
    hasInsensitiveForm: true,
    lower([source, ...patterns], { environment, ignoreCase }) {
      if (!isEndgame(environment)) return checkLiteralTest("wildcard", source, patterns, ignoreCase);
      const texts = patterns.map(({ value, node }) => {
        if (value.kind !== "constant") throw new Problem("literal-needed", node, "a string");
        return value.value;
      });
      return texts.includes(null)
        ? constant(null)
        : textTest(
            asText(source),
            texts.map((text) => starPattern(`${text}`)),
          );
    },
  },
  {
    names: ["match"],
    parameters: ["source", "regex..."],
    hasInsensitiveForm: true,
    lower: (args, { environment, ignoreCase }) =>
      isEndgame(environment) ? matchPython(args) : checkRegexTest(args[0], args.slice(1), ignoreCase),
  },
  {
    names: ["matchLite"],
    parameters: ["source", "regex..."],
    isEndgameOnly: true,
    lower: matchPython,
  },
  { names: ["safe"], parameters: ["value"], isEndgameOnly: true, lower: ([{ value }]) => value },
];
