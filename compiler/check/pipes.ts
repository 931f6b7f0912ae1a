import { Problem, suggest } from "../diagnostics/problem.ts";
import type { Pipe } from "../ir/rule.ts";
import type * as ast from "../parse/ast.ts";
import { type Environment, recovering } from "./environment.ts";

const pipeNames = ["head", "tail"];

function checkPipe(node: ast.Pipe): Pipe {
  const { name, args } = node;
  if (name.text !== "head" && name.text !== "tail") {
    throw new Problem(
      "unknown-pipe",
      name,
      name.text,
      suggest(name.text, pipeNames, `The pipes are ${pipeNames.join(", ")}`),
    );
  }
  const [count] = args;
  if (args.length !== 1 || count.kind !== "literal" || count.isFloat || typeof count.value !== "number") {
    throw new Problem("pipe-arguments", node, name.text, "one whole number, 0 or more");
  }
  return { kind: name.text, count: count.value };
}

export function checkPipes(environment: Environment, nodes: ast.Pipe[]): Pipe[] {
  return nodes.flatMap((node) => recovering(environment, [], () => [checkPipe(node)]));
}
