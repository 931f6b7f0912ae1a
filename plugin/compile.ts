import { checkRules, parseRules, warningsOrThrow } from "../compiler/analyze/index.ts";
import { linkToRuntime } from "../compiler/bundle/index.ts";
import { generate } from "../compiler/generate/index.ts";
import { CompileError, type CompileOptions, type Diagnostic } from "../compiler/index.ts";
import { resolveOptions } from "../compiler/options/index.ts";
import { plan } from "../compiler/plan/index.ts";
import { collectRules } from "../files/index.ts";

/** The bundler decides the format, and whether to minify. */
export interface RuleOptions extends Omit<CompileOptions, "format" | "minify" | "sourcemap"> {
  /** Files of exception lists that lie apart from the rules. */
  exceptions?: string[];
}

export interface Compiled {
  code: string;
  map?: string;
  diagnostics: Diagnostic[];
}

/** Of a rule file, or a folder of them. With errors the code is empty, since a bundler may want some all the same. */
export async function compilePath(path: string, { exceptions, ...options }: RuleOptions): Promise<Compiled> {
  const { sources, diagnostics } = collectRules([path], { exceptions });
  try {
    const { checking, ...strictness } = resolveOptions(options);
    // One file of lists serves many imports.
    const ofFiles = diagnostics.filter(({ code }) => code !== "exceptions-not-used");
    const checked = checkRules(parseRules(sources, checking.dialect, ofFiles), checking);
    const warnings = warningsOrThrow(checked, strictness);
    return { ...(await linkToRuntime(generate(plan(checked)))), diagnostics: warnings };
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return { code: "export {};", diagnostics: error.diagnostics };
  }
}
