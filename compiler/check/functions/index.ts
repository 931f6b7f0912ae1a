import { Problem, suggest } from "../../diagnostics/problem.ts";
import type * as ast from "../../parse/ast.ts";
import type { FunctionDefinition } from "./definition.ts";
import { standardFunctions } from "./standard.ts";

export const functions: FunctionDefinition[] = [...standardFunctions];

const byName = new Map(functions.flatMap((entry) => entry.names.map((name) => [name.toLowerCase(), entry])));

/** The function that a call names, once its `~` and its number of arguments are found right. */
export function resolveFunction(node: ast.Call): FunctionDefinition {
  const { name, ignoreCase, args } = node;
  const definition = byName.get(name.text.toLowerCase());
  if (!definition) {
    const names = functions.flatMap((entry) => entry.names);
    throw new Problem(
      "unknown-function",
      name,
      name.text,
      suggest(name.text, names, "docs/language.md lists the functions"),
    );
  }
  const { parameters, hasInsensitiveForm } = definition;
  if (ignoreCase && !hasInsensitiveForm)
    throw new Problem("no-insensitive-form", { start: name.start, end: name.end + 1 }, name.text);
  const least = parameters.filter((parameter) => !parameter.endsWith("?")).length;
  const most = parameters.at(-1)?.endsWith("...") ? Infinity : parameters.length;
  if (args.length < least || args.length > most) {
    const range = most === Infinity ? `at least ${least}` : most === least ? least : `${least} to ${most}`;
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
