import type { Expression } from "../ir/expression.ts";
import type { CheckedRule, Lineage, Stage } from "../ir/rule.ts";
import { type Code, js } from "./code.ts";
import type { Module } from "./context.ts";
import { conditionFunction, signatureOf, valuesFunction } from "./functions.ts";
import { generatePipes } from "./pipes.ts";
import { keysHoldSource, keysStayOnSource } from "./timeline.ts";
import { renamerOf } from "./typed-keys.ts";

function starter({ scope }: Module, name: string, call: Code): Code {
  return scope.function(["start", name], {
    parameters: [[js`host`, scope.type("Host")]],
    returns: scope.type("Machine"),
    body: [js`return ${call};`],
  });
}

function keysFunction(module: Module, { keys }: Stage): Code {
  return valuesFunction(
    module,
    "keys",
    keys.map(({ value }) => value),
    false,
    (code, index) => {
      const { value, isOptional } = keys[index];
      const key = isOptional ? js`(${code} as unknown) ?? ${module.scope.runtime("absentKey")}` : code;
      // Boxed, an array is one key rather than several.
      const inner = value.kind === "call" && value.callee.startsWith("normal") ? value.args[0] : value;
      return inner.kind === "field" && inner.view === "whole" ? js`[${module.scope.runtime("detached")}(${key})]` : key;
    },
  );
}

export function generateProcessTree(module: Module, { facts }: Lineage): Code {
  return starter(
    module,
    "process tree",
    js`${module.scope.runtime("processTree")}(host, ${valuesFunction(module, "identify", facts)})`,
  );
}

/** The function that makes a rule's state for one detector. `checks` has, by stage, the part of its condition that needs state. */
export function generateMachine(module: Module, rule: CheckedRule, checks: (Expression | undefined)[]): Code {
  const { scope } = module;
  const { info, steps, missing, until, maxspan, pipes, lineage, ignoresCase, isUntilFirst } = rule;
  const checkOf = (stage: number): Code | undefined =>
    checks[stage] && conditionFunction(module, ["check", info.name], checks[stage], signatureOf(module, true));
  const { fields, index } = module.plan;
  // Only a pack with an index gains by it, since only that leaves stages untested.
  const mayDropNotes = index && info.kind === "sequence" && keysStayOnSource(rule, fields);
  const plan = {
    stages: rule.stages.map((stage, place) => ({
      readKeys: keysFunction(module, stage),
      check: checkOf(place),
      fork: stage.isFork ? scope.runtime("forkRun") : undefined,
    })),
    hasOptionalKeys: rule.stages.some(({ keys }) => keys.some(({ isOptional }) => isOptional)) || undefined,
    rename: renamerOf(
      scope,
      "renameKeys",
      rule.stages[steps[0]].keys.map(({ value }) => value),
    ),
    until,
    untilFirst: (until !== undefined && isUntilFirst) || undefined,
    identify: ignoresCase && info.kind !== "event" ? scope.runtime("foldedIdentityOf") : undefined,
    ...(info.kind === "sequence" && { steps, maxspan }),
    ...(missing.length > 0 && { missing, keysHoldSource: keysHoldSource(rule, fields) || undefined }),
    needsNoNotes: mayDropNotes ? scope.runtime("doesSourceCountLate") : undefined,
  };
  const kinds = {
    event: "singleEvent",
    sample: "sample",
    join: "joinStages",
    sequence: missing.length > 0 ? "sequenceWithMissing" : "sequence",
  } as const;
  const create = scope.runtime(kinds[info.kind]);
  const hasUntil = info.kind === "sequence" && until !== undefined;
  const call = hasUntil ? js`${scope.runtime("withUntil")}(host, ${plan}, ${create})` : js`${create}(host, ${plan})`;
  let start = starter(module, info.name, call);
  if (lineage) {
    const firstStage = rule.stages.length;
    const relations = lineage.relatives.map(({ relation }, place) => [
      relation,
      ...(checks[firstStage + place] ? [checkOf(firstStage + place)] : []),
    ]);
    const tracked = { firstStage, relations, identify: valuesFunction(module, "identify", lineage.facts) };
    start = starter(module, info.name, js`${scope.runtime(`${lineage.by}Lineage`)}(host, ${tracked}, ${start})`);
  }
  return pipes.length > 0 ? starter(module, info.name, generatePipes(module, rule, start)) : start;
}
