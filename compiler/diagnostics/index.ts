export { descriptionOfCode, isSyntaxCode } from "./catalogue.ts";
export { asError, CompileError, type Diagnostic, isError, locate, sentencesOf } from "./diagnostic.ts";
export { formatDiagnostic, printable } from "./format.ts";
export { checkLimit, nearest, nowhere, Problem, type Span, suggest } from "./problem.ts";
