export { descriptionOfCode, isSyntaxCode } from "./catalogue.ts";
export { asError, CompileError, type Diagnostic, isError, locate, sentencesOf } from "./diagnostic.ts";
export { formatDiagnostic, printable, visible } from "./format.ts";
export { checkLimit, closestOf, nearest, nowhere, Problem, type Span, suggest } from "./problem.ts";
