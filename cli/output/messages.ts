import colors from "picocolors";
import {
  CompileError,
  type Diagnostic,
  formatDiagnostic,
  isError,
  printable,
} from "../../compiler/diagnostics/index.ts";
import { Failure } from "../failure.ts";

export function usesColor(stream: NodeJS.WriteStream): boolean {
  return !!stream.isTTY && colors.isColorSupported;
}

const paint = colors.createColors(usesColor(process.stderr));

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  // The first call of `toLocaleString` takes 25 ms, which every run would pay.
  const digits = `${count}`.replace(/\B(?=(?:\d{3})+$)/g, ",");
  return `${digits} ${count === 1 ? noun : plural}`;
}

/** Everything but results goes to standard error. */
export function note(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function warn(message: string): void {
  process.stderr.write(`${paint.yellow("warning:")} ${printable(message)}\n`);
}

export function reportError(message: string): void {
  process.stderr.write(`${paint.red("error:")} ${printable(message)}\n`);
}

/** The command goes on, and fails in the end. */
export function reportBadInput(message: string): void {
  reportError(message);
  process.exitCode = 1;
}

export function reportDiagnostics(diagnostics: Diagnostic[]): void {
  for (const diagnostic of diagnostics)
    process.stderr.write(`${formatDiagnostic(diagnostic, usesColor(process.stderr))}\n`);
}

const mostInFull = 5;

/** Who runs many rules has most often not written them, and wants to see the matches. */
export function reportBriefly(diagnostics: Diagnostic[]): void {
  if (diagnostics.length <= mostInFull) return reportDiagnostics(diagnostics);
  for (const diagnostic of diagnostics)
    process.stderr.write(`${formatDiagnostic(diagnostic, usesColor(process.stderr)).split("\n")[0]}\n`);
  note(`eqlc check shows these ${diagnostics.length} warnings in full`);
}

export function tally(diagnostics: Diagnostic[]): string {
  const errors = diagnostics.filter(isError).length;
  return `${counted(errors, "error")}, ${counted(diagnostics.length - errors, "warning")}`;
}

/** Shows what the user can put right, and gives the exit status for it. Anything else is a fault of ours, and thrown on. */
export function reportFailure(error: unknown): number {
  if (error instanceof CompileError) {
    reportDiagnostics(error.diagnostics);
    note(tally(error.diagnostics));
    return error.diagnostics.some(({ code }) => code === "invalid-option" || code === "invalid-request") ? 2 : 1;
  }
  if (!(error instanceof Failure)) throw error;
  reportError(error.message);
  return error.exitCode;
}
