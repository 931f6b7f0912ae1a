import { checkRules, parseRules, warningsOrThrow } from "../compiler/analyze/index.ts";
import { bundle } from "../compiler/bundle/index.ts";
import { evaluate } from "../compiler/evaluate/index.ts";
import { generate, type GeneratedSource, type Inspection } from "../compiler/generate/index.ts";
import type { CompileOptions, GeneratedModule, Source } from "../compiler/index.ts";
import { resolveOptions } from "../compiler/options/index.ts";
import { plan, type PlanOptions } from "../compiler/plan/index.ts";
import { toRuleSources } from "../compiler/sources/index.ts";

type Build = [source: Source | Source[], options?: CompileOptions, switches?: PlanOptions, inspection?: Inspection];

export function generateWith(...[source, options = {}, switches, inspection]: Build): GeneratedSource {
  const { checking } = resolveOptions(options);
  const checked = checkRules(parseRules(toRuleSources(source), checking.dialect), checking);
  warningsOrThrow(checked);
  return generate(plan(checked, switches), inspection);
}

/** `load`, with the planner's switches, to compare a module with itself. */
export async function loadWith(...build: Build): Promise<GeneratedModule> {
  return evaluate((await bundle(generateWith(...build), { format: "cjs" })).code);
}
