import { Problem, suggest } from "../../diagnostics/problem.ts";
import type * as ast from "../../parse/ast.ts";
import { type Environment, isEndgame } from "../operands/environment.ts";
import { dateFunctions } from "./dates.ts";
import type { FunctionDefinition } from "./definition.ts";
import { extendedFunctions } from "./extended.ts";
import { standardFunctions } from "./standard.ts";

export const allFunctions: FunctionDefinition[] = [...standardFunctions, ...extendedFunctions, ...dateFunctions];

/** The function that a call names, once its `~` and its number of arguments are found right. */
export function resolveFunction(node: ast.Call, environment: Environment): FunctionDefinition {
  const { name, ignoreCase, args } = node;
  const functions = allFunctions.filter(({ isEndgameOnly }) => !isEndgameOnly || isEndgame(environment));
  const wanted = name.text.toLowerCase();
  const definition = functions.find(({ names }) => names.some((known) => known.toLowerCase() === wanted));
  if (!definition) {
    const names = functions.flatMap((entry) => entry.names);
    throw new Problem(
      "unknown-function",
      name,
      name.text,
      suggest(name.text, names, "docs/functions.md lists the functions"),
    );
  }
  const { parameters, hasInsensitiveForm } = definition;
  if (ignoreCase && !hasInsensitiveForm)
    throw new Problem("no-insensitive-form", { start: name.start, end: name.end + 1 }, name.text);
  const least = parameters.filter((parameter) => !parameter.endsWith("?")).length;
  const most = parameters.at(-1)?.endsWith("...") ? Infinity : parameters.length;
  if (args.length < least || args.length > most) {
    const closedRange = most === least ? least : `${least} to ${most}`;
    const range = most === Infinity ? `at least ${least}` : closedRange;
    const noun = (most === Infinity ? least : most) === 1 ? "argument" : "arguments";
    throw new Problem(
      "argument-count",
      node,
      name.text,
      `${range} ${noun}`,
      args.length,
      `${name.text}(${parameters.join(", ")})`,
    );
  }
  return definition;
}
