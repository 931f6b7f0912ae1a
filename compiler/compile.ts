import { compileFunction } from "node:vm";
import type { GeneratedModule, Rule } from "../runtime/types.ts";
import { analyze, warningsOrThrow } from "./analyze.ts";
import type { Diagnostic } from "./diagnostics/diagnostic.ts";
import type { CheckedRule } from "./ir/rule.ts";
import { type CompileOptions, type InternalOptions, resolveOptions, type Settings } from "./options.ts";
import { plan } from "./plan/index.ts";
import { type Source, toRuleSources } from "./source.ts";

export interface CompileResult {
  /** The standalone module. */
  code: string;
  /** Its TypeScript declarations. */
  types: string;
  rules: Rule[];
  warnings: Diagnostic[];
}

export async function emit(rules: CheckedRule[], settings: Settings): Promise<Pick<CompileResult, "code" | "types">> {
  // ts-morph is slow to load, and checking rules or running a built module has no use for it.
  const [{ generate }, { bundle }] = await Promise.all([import("./generate/index.ts"), import("./bundle/index.ts")]);
  return bundle((reservedNames) => generate(plan(rules, settings), settings, reservedNames), settings);
}

/** `earlier` holds what went wrong while the sources were read, so that one failure reports everything. */
export async function compileWith(
  source: Source | readonly Source[],
  options: CompileOptions,
  internal: InternalOptions,
  earlier: Diagnostic[] = [],
): Promise<CompileResult> {
  const settings = resolveOptions(options, internal);
  const { rules, diagnostics } = analyze(toRuleSources(source), settings);
  const warnings = warningsOrThrow({ rules, diagnostics: [...earlier, ...diagnostics] }, settings);
  return { ...(await emit(rules, settings)), rules: rules.map(({ info }) => info), warnings };
}

/** Compiles rules to a module that imports nothing. Rejects with a `CompileError` that lists every problem. */
export function compile(source: Source | readonly Source[], options: CompileOptions = {}): Promise<CompileResult> {
  return compileWith(source, options, {});
}

/** Runs a module of the `cjs` format. Unlike an imported one, it is freed once nothing refers to it. */
export function evaluate(code: string): GeneratedModule {
  const module = { exports: {} };
  compileFunction(code, ["module", "exports"], { filename: "eqlc-rules.js" })(module, module.exports);
  return { ...module.exports } as GeneratedModule;
}

/** Compiles rules, and evaluates the code that results. */
export async function load(source: Source | readonly Source[], options: CompileOptions = {}): Promise<GeneratedModule> {
  return evaluate((await compile(source, { ...options, format: "cjs" })).code);
}
