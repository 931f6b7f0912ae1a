export { compile, type CompileResult, load } from "./compile.ts";
export { CompileError, type Diagnostic } from "./diagnostics/diagnostic.ts";
export type { CompileOptions } from "./options.ts";
export { readRules } from "./rule-files/index.ts";
export type { RuleSource, Source } from "./source.ts";
export type { Detector, DetectorOptions, DetectorStats, GeneratedModule, Match, Rule } from "../runtime/types.ts";
