import type { CheckedRule, Pipe } from "../ir/rule.ts";
import { type Code, js } from "./code.ts";
import type { Module } from "./context.ts";
import { conditionFunction, signatureOf, valuesFunction } from "./functions.ts";
import { renamerOf } from "./typed-keys.ts";

function pipeCode(module: Module, { ignoresCase, info }: CheckedRule, pipe: Pipe, next: Pipe | undefined): Code {
  const { scope } = module;
  if ("count" in pipe) return js`${scope.runtime(`${pipe.kind}Pipe`)}(${pipe.count})`;
  if (pipe.kind === "filter")
    return js`${scope.runtime("filterPipe")}(${conditionFunction(module, ["filter", info.name], pipe.condition, signatureOf(module, true))})`;
  const read = valuesFunction(
    module,
    "values",
    pipe.values,
    true,
    (value) => js`${scope.runtime("detached")}(${value})`,
  );
  const comparer = (): Code => (ignoresCase ? js`, ${scope.runtime("compareFolded")}` : js``);
  if (pipe.kind === "sort") {
    const { kind, count } = next && "count" in next ? next : { kind: "head", count: Infinity };
    return js`${scope.runtime("sortPipe")}(${read}, ${kind}, ${count}${comparer()})`;
  }
  const values = {
    read,
    rename: renamerOf(scope, "renameValues", pipe.values),
    identify: scope.runtime(ignoresCase ? "foldedIdentityOf" : "identityOf"),
  };
  if (pipe.kind === "count")
    return js`${scope.runtime("countPipe")}(${values}, ${pipe.values.length === 0}, ${valuesFunction(module, "order", pipe.order, true, (value) => js`${scope.runtime("detached")}(${value})`)}${comparer()})`;
  return js`${scope.runtime(pipe.kind === "unique" ? "uniquePipe" : "uniqueCountPipe")}(${values})`;
}

/** The call that puts a rule's pipes after `source`. */
export function generatePipes(module: Module, rule: CheckedRule, source: Code): Code {
  const { pipes } = rule;
  const chain = module.scope.runtime(pipes.every((pipe) => "count" in pipe) ? "limited" : "piped");
  return js`${chain}(host, ${source}, ${pipes.map((pipe, index) => pipeCode(module, rule, pipe, pipes[index + 1]))})`;
}
