// The compiler's phases, as the commands put them together.
import { type Analysis, checkRules, parseRules, warningsOrThrow } from "../compiler/analyze/index.ts";
import type { Bundle, BundleOptions } from "../compiler/bundle/index.ts";
import { evaluate } from "../compiler/evaluate/index.ts";
import type { GeneratedSource, Inspection } from "../compiler/generate/index.ts";
import type { GeneratedModule } from "../compiler/index.ts";
import type { CheckedRules } from "../compiler/ir/index.ts";
import type { Settings } from "../compiler/options/index.ts";
import { plan } from "../compiler/plan/index.ts";
import type { CollectedRules } from "../files/index.ts";
import { reportDiagnostics } from "./output/messages.ts";

/** Reports the warnings, and throws for the errors. */
export function checkCollected(
  { sources, diagnostics }: CollectedRules,
  { checking, ...strictness }: Settings,
  report = reportDiagnostics,
): Analysis {
  const checked = checkRules(parseRules(sources, checking.dialect, diagnostics), checking);
  const warnings = warningsOrThrow(checked, strictness);
  report(warnings);
  return { ...checked, diagnostics: warnings };
}

/** The generator and the bundler are slow to load, and a command that runs a built module has no use for them. */
export async function generateSource(checked: CheckedRules, inspection?: Inspection): Promise<GeneratedSource> {
  const { generate } = await import("../compiler/generate/index.ts");
  return generate(plan(checked), inspection);
}

export async function emit(checked: CheckedRules, options: BundleOptions, inspection?: Inspection): Promise<Bundle> {
  const { bundle } = await import("../compiler/bundle/index.ts");
  return bundle(await generateSource(checked, inspection), options);
}

export async function loadChecked(checked: CheckedRules, inspection?: Inspection): Promise<GeneratedModule> {
  return evaluate((await emit(checked, { format: "cjs" }, inspection)).code);
}
