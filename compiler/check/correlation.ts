import { limits } from "../basics/limits.ts";
import { checkLimit, Problem } from "../diagnostics/problem.ts";
import { constant } from "../ir/build.ts";
import type { CheckedRule, Key, Stage } from "../ir/rule.ts";
import type * as ast from "../parse/ast.ts";
import { stagesOf } from "../parse/walk.ts";
import { checkEventQuery } from "./event-query.ts";
import { checkOperand } from "./expression.ts";
import { type Environment, isEndgame, recovering, withNames, withPlacesOutOfReach } from "./operands/environment.ts";
import { configuredField, eventField } from "./operands/fields.ts";
import { inNormalForm } from "./operands/normal-form.ts";

export type Shape = Pick<CheckedRule, "stages" | "steps" | "missing" | "until" | "maxspan">;

function* problemsWithForm(node: ast.Correlation, hasImplicitKey: boolean): Generator<Problem> {
  const { kind, keyword, stages, until, maxspan } = node;
  const first = stages[0];
  for (const stage of stagesOf(node)) {
    if (stage.keys.length === first.keys.length) continue;
    yield new Problem("key-count", stage, node.keys.length + stage.keys.length, node.keys.length + first.keys.length);
  }
  if (until?.isMissing) yield new Problem("missing-until", until);
  for (const stage of stagesOf(node)) {
    const isPlain = kind !== "sequence" || stage.isMissing || stage === until;
    if (isPlain && stage.alias)
      yield new Problem("not-allowed-here", stage.alias, "as", "on this stage, but only on an event of a sequence");
    if (isPlain && stage.fork)
      yield new Problem("not-allowed-here", stage.fork, "fork", "on this stage, but only on an event of a sequence");
  }
  if (until?.runs) yield new Problem("not-allowed-here", until.runs, "runs", "after until");
  if (stages.length === 1 && (first.runs?.count ?? 1) === 1) yield new Problem("too-few-stages", keyword, kind);
  const missing = stages.find((stage) => stage.isMissing);
  if (kind === "sequence") {
    if (missing && !maxspan) yield new Problem("missing-needs-maxspan", missing);
    if (stages.every((stage) => stage.isMissing)) yield new Problem("only-missing-stages", keyword);
    return;
  }
  const refused = {
    maxspan,
    "![...]": missing,
    runs: stages.find((stage) => stage.runs)?.runs,
    until: kind === "sample" && until,
  };
  for (const [name, span] of Object.entries(refused))
    if (span) yield new Problem("not-allowed-here", span, name, `in a ${kind}`);
  if (kind !== "sample") return;
  checkLimit(stages.length, limits.sampleStages, "stages in a sample", keyword);
  if (node.keys.length + first.keys.length === 0 && !hasImplicitKey) yield new Problem("sample-without-keys", keyword);
}

function checkKey(outer: Environment, node: ast.Expression): Key {
  const environment = { ...withPlacesOutOfReach(outer), withoutLineage: "in a join key" };
  const value = recovering<Key["value"]>(environment, constant(null), () =>
    inNormalForm(checkOperand(environment, node)),
  );
  // Endgame joins a missing key with other missing ones.
  return { value, isOptional: isEndgame(environment) || (node.kind === "field" && node.isOptional) };
}

function withAlias(environment: Environment, alias: ast.Name, step: number): Environment {
  if (environment.names.has(alias.text))
    environment.rule.problems.push(new Problem("duplicate-name", alias, alias.text));
  return withNames(environment, [
    [alias.text, { kind: "place", field: eventField(environment.settings, [], { kind: "stage", index: step }) }],
  ]);
}

export function checkCorrelation(environment: Environment, node: ast.Correlation): Shape {
  const { settings } = environment;
  const { implicitJoinKeyField } = settings;
  environment.rule.problems.push(...problemsWithForm(node, implicitJoinKeyField !== undefined));
  const sharedKeys = node.keys.map((key) => checkKey(environment, key));
  if (implicitJoinKeyField) {
    const value = configuredField(settings, implicitJoinKeyField);
    // Its type is all that matters here, and no error can point at it.
    const implicit = { value, environment, node: node.stages[0].query.condition };
    sharedKeys.unshift({ value: isEndgame(environment) ? value : inNormalForm(implicit), isOptional: false });
  }

  const shape: Shape = { stages: [], steps: [], missing: [], maxspan: node.maxspan?.ms ?? Infinity };
  for (const stage of stagesOf(node)) {
    const checked: Stage = {
      condition: checkEventQuery(environment, stage.query),
      keys: [...sharedKeys, ...stage.keys.map((key) => checkKey(environment, key))],
      isFork: stage.fork !== undefined,
    };
    const index = shape.stages.length;
    shape.stages.push(checked);
    if (stage === node.until) return { ...shape, until: index };
    for (let run = 0; run < (stage.runs?.count ?? 1); run++) {
      if (stage.isMissing) shape.missing.push([index, shape.steps.length]);
      else shape.steps.push(index);
    }
    checkLimit(shape.steps.length + shape.missing.length, limits.stages, "stages", stage);
    if (stage.alias) environment = withAlias(environment, stage.alias, shape.steps.length - 1);
  }
  return shape;
}
