import type { CheckedRule, Key, Pipe } from "../ir/rule.ts";
import { type Code, js } from "./code.ts";
import { BodyWriter, type Module } from "./expression.ts";

function keysFunction(module: Module, keys: Key[]): Code {
  const { scope } = module;
  const writer = new BodyWriter(
    module,
    keys.map(({ value }) => value),
  );
  const values = keys.map(({ value, isOptional }) =>
    isOptional ? js`(${writer.values(value)} as unknown) ?? ${scope.runtime("absentKey")}` : writer.values(value),
  );
  const words = keys.flatMap(({ value }) => (value.kind === "field" ? value.path : []));
  return scope.function(["keys", ...words], {
    parameters: [[js`reader`, scope.type("Reader")]],
    returns: js`unknown[]`,
    body: writer.statement(js`return ${values};`),
  });
}

function pipeCode({ scope }: Module, pipe: Pipe): Code {
  return js`${scope.runtime(`${pipe.kind}Pipe`)}(${pipe.count})`;
}

/** The function that makes a rule's state for one detector. */
export function generateMachine(module: Module, rule: CheckedRule): Code {
  const { scope } = module;
  const { info, steps, missing, until, maxspan, pipes } = rule;
  const stages = rule.stages.map(({ keys }) => ({ keys: keysFunction(module, keys) }));
  const starter = (call: Code): Code =>
    scope.function(["start", info.name], {
      parameters: [[js`host`, scope.type("Host")]],
      returns: scope.type("Machine"),
      body: [js`return ${call};`],
    });

  const isSequence = info.kind === "sequence";
  const plan = { stages, until, ...(isSequence && { steps, maxspan }), ...(missing.length > 0 && { missing }) };
  const kind =
    info.kind === "event"
      ? "singleEvent"
      : info.kind === "sample"
        ? "sample"
        : missing.length > 0
          ? "sequenceWithMissing"
          : "sequence";
  const source = starter(js`${scope.runtime(kind)}(host, ${plan})`);
  if (pipes.length === 0) return source;
  return starter(js`${scope.runtime("limited")}(host, ${source}, ${pipes.map((pipe) => pipeCode(module, pipe))})`);
}
