import { isAbsolute, relative, sep } from "node:path";
import type { Diagnostic, RuleSource } from "../../compiler/index.ts";

/** One thing that was checked or tested. */
export interface Checked {
  name: string;
  file: string;
  /** An error among them makes it a failure. */
  diagnostics: Diagnostic[];
}

export interface Outcome {
  command: "check" | "test";
  checked: Checked[];
}

export const diagnosticsOf = ({ checked }: Outcome): Diagnostic[] => checked.flatMap(({ diagnostics }) => diagnostics);

/** One for each file, with the diagnostics that point into it. It is named after its rule if it has just one. */
export function checkedRules(sources: RuleSource[], diagnostics: Diagnostic[]): Checked[] {
  const byFile = new Map<string, Checked>();
  for (const { id, name = id, file = id } of sources)
    byFile.set(file, { name: byFile.has(file) ? file : name, file, diagnostics: [] });
  for (const diagnostic of diagnostics) {
    const { file } = diagnostic;
    if (!byFile.has(file)) byFile.set(file, { name: file, file, diagnostics: [] });
    byFile.get(file)!.diagnostics.push(diagnostic);
  }
  return [...byFile.values()];
}

/** CI services find a file by its path from the folder that the job runs in. */
export function portablePath(file: string): string {
  const fromHere = relative(".", file);
  const isBelow = !isAbsolute(fromHere) && fromHere.split(sep)[0] !== "..";
  return (isBelow ? fromHere : file).replaceAll(sep, "/");
}
