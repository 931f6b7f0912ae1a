import type { GeneratedModule, Rule } from "../runtime/types.ts";
import { checkRules, parseRules, warningsOrThrow } from "./analyze/index.ts";
import type { Diagnostic } from "./diagnostics/diagnostic.ts";
import { evaluate } from "./evaluate/index.ts";
import { type CompileOptions, resolveOptions } from "./options/index.ts";
import { plan } from "./plan/index.ts";
import { type Source, toRuleSources } from "./sources/index.ts";

export interface CompileResult {
  /** The standalone module. */
  code: string;
  /** Its TypeScript declarations. */
  types: string;
  /** With `sourcemap`: its source map, as JSON. */
  map?: string;
  rules: Rule[];
  warnings: Diagnostic[];
}

/** Compiles rules to a module that imports nothing. Rejects with a `CompileError` that lists every problem. */
export async function compile(
  source: Source | readonly Source[],
  options: CompileOptions = {},
): Promise<CompileResult> {
  const { checking, bundling, ...strictness } = resolveOptions(options);
  const parsed = parseRules(toRuleSources(source), checking.dialect);
  const checked = checkRules(parsed, checking);
  const warnings = warningsOrThrow(checked, strictness);
  const planned = plan(checked);
  // These two are slow to load, and a program that only reads rules or events has no use for them.
  const [{ generate }, { bundle }] = await Promise.all([import("./generate/index.ts"), import("./bundle/index.ts")]);
  const generated = generate(planned);
  const bundled = await bundle(generated, bundling);
  return { ...bundled, rules: checked.rules.map(({ info }) => info), warnings };
}

/** Compiles rules, and evaluates the code that results. */
export async function load(source: Source | readonly Source[], options: CompileOptions = {}): Promise<GeneratedModule> {
  return evaluate((await compile(source, { ...options, format: "cjs" })).code);
}
