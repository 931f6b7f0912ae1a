export { isSyntaxCode } from "./catalogue.ts";
export { CompileError, type Diagnostic, isError, locate } from "./diagnostic.ts";
export { formatDiagnostic, printable } from "./format.ts";
export { checkLimit, nearest, nowhere, Problem, type Span, suggest } from "./problem.ts";
