import { formatDiagnostic } from "./format.ts";
import type { Problem, Span } from "./problem.ts";

export interface Diagnostic {
  code: string;
  severity: "error" | "warning";
  message: string;
  file: string;
  /** From 1. */
  line: number;
  /** From 1, in UTF-16 units. */
  column: number;
  length: number;
  help?: string;
  /** The line that the diagnostic points into. */
  lineText?: string;
}

export class CompileError extends Error {
  override readonly name = "CompileError";
  /** Every problem found. */
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const shown = diagnostics.slice(0, 10).map((diagnostic) => formatDiagnostic(diagnostic));
    if (diagnostics.length > shown.length) shown.push(`... and ${diagnostics.length - shown.length} more`);
    super(shown.join("\n"));
    this.diagnostics = diagnostics;
  }
}

export function lineAt(
  text: string,
  span: Span,
): Required<Pick<Diagnostic, "line" | "column" | "length" | "lineText">> {
  const lineBreak = /\r\n?|\n/g;
  let line = 1;
  let lineStart = 0;
  let found = lineBreak.exec(text);
  for (; found && lineBreak.lastIndex <= span.start; found = lineBreak.exec(text)) {
    line++;
    lineStart = lineBreak.lastIndex;
  }
  const lineEnd = found?.index ?? text.length;
  const length = Math.max(Math.min(span.end, lineEnd) - span.start, 0);
  return { line, column: span.start - lineStart + 1, length, lineText: text.slice(lineStart, lineEnd) };
}

export function locate(problem: Problem, file: string, text = "", span: Span = problem.span): Diagnostic {
  const { code, severity, message, help } = problem;
  const { lineText, ...place } = lineAt(text, span);
  return { code, severity, message, file, ...place, ...(help && { help }), ...(text && { lineText }) };
}

export const isError = ({ severity }: { severity: string }): boolean => severity === "error";

export const asError = (diagnostic: Diagnostic): Diagnostic => ({ ...diagnostic, severity: "error" });

export const sentencesOf = ({ message, help }: Diagnostic): string => (help ? `${message}. ${help}` : message);
