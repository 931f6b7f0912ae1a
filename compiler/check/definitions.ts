import { limits } from "../basics/limits.ts";
import { checkLimit, Problem } from "../diagnostics/problem.ts";
import type * as ast from "../parse/ast.ts";
import { type Binding, deeper, type Environment, withNames } from "./operands/environment.ts";

/** Each definition sees only those before it, so none can call itself. */
export function withDefinitions(outer: Environment, definitions: ast.Definition[]): Environment {
  return definitions.reduce((environment, { name, parameters, body }, index) => {
    checkLimit(index + 1, limits.definitions, "definitions", name);
    if ((parameters ? environment.macros : environment.names).has(name.text))
      throw new Problem("duplicate-name", name, name.text);
    if (!parameters) return withNames(environment, [[name.text, { kind: "syntax", node: body, environment }]]);
    return { ...environment, macros: new Map(environment.macros).set(name.text, { parameters, body, environment }) };
  }, outer);
}

/** Replaces a constant, a macro's parameter or a macro's call by what it stands for. */
export function expand(environment: Environment, node: ast.Expression): [Environment, ast.Expression] {
  const within = ({ names, macros }: Environment): Environment => ({ ...deeper(environment, node), names, macros });
  const binding = node.kind === "field" ? environment.names.get(`${node.path[0]}`) : undefined;
  if (node.kind === "field" && binding?.kind === "syntax") {
    if (node.path.length === 1) return expand(within(binding.environment), binding.node);
    if (binding.node.kind !== "field") throw new Problem("wrong-type", node, "a field", "another kind of value");
    const path = [...binding.node.path, ...node.path.slice(1)];
    checkLimit(path.length, limits.pathLength, "parts in a field's name", node);
    return expand(within(binding.environment), { ...node, path });
  }
  const macro = node.kind === "call" ? environment.macros.get(node.name.text) : undefined;
  if (node.kind !== "call" || !macro) return [environment, node];
  const { parameters } = macro;
  if (node.args.length !== parameters.length) {
    throw new Problem(
      "argument-count",
      node,
      node.name.text,
      `${parameters.length} arguments`,
      node.args.length,
      `${node.name.text}(${parameters.join(", ")})`,
    );
  }
  const given = parameters.map((name, index): [string, Binding] => [
    name,
    { kind: "syntax", node: node.args[index], environment },
  ]);
  return expand(withNames(within(macro.environment), given), macro.body);
}
