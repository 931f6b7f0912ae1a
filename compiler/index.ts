export { compile, type CompileResult, load } from "./compile.ts";
export { CompileError, type Diagnostic } from "./diagnostics/index.ts";
export type { CompileOptions } from "./options/index.ts";
export type { RuleSource, Source } from "./sources/index.ts";
export type { Detector, DetectorOptions, DetectorStats, GeneratedModule, Match, Rule } from "../runtime/types.ts";
