// What the commands use beyond the public interface. The package does not export it, so it may change.
export { analyze, isError, warningsOrThrow } from "./analyze.ts";
export { type ClauseOutline, type ExplainedRule, explainRule, outlineRule, type RuleOutline } from "./explain/index.ts";
export type { OutlineNode } from "./explain/outline.ts";
export { ecsSchema } from "./schema/ecs.ts";
export { compileWith, evaluate } from "./compile.ts";
export { formatDiagnostic, printable } from "./diagnostics/format.ts";
export { type InternalOptions, resolveOptions } from "./options.ts";
export { decodeNarrow, decodeText, detectEncoding } from "./rule-files/decode.ts";
export { type CollectedRules, collectRules } from "./rule-files/index.ts";
export { isRecord } from "./rule-files/record.ts";
export { filesBelow, reasonOf } from "./rule-files/walk.ts";
export { isSyntaxCode } from "./diagnostics/catalogue.ts";
export { type CompiledSearch, compileSearch, type SearchSource } from "./search-api/index.ts";
export { nearest } from "./diagnostics/problem.ts";
export { completeIsoTime } from "./check/dates/iso.ts";
export { alternativesOf, datePatternOf, lettersIn, type PatternPart } from "./search-api/date-patterns.ts";
