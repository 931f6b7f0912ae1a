import { isError, printable, sentencesOf } from "../../compiler/diagnostics/index.ts";
import type { Diagnostic } from "../../compiler/index.ts";
import { type Checked, type Outcome, portablePath } from "./outcome.ts";

/** XML cannot hold control characters, half a surrogate pair or U+FFFF, even as references. */
function xmlText(text: string): string {
  const visible = text.replace(/[^\n]+/g, printable).replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
  return visible.replace(/[&<>"'\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function linesOf(diagnostics: Diagnostic[]): string {
  const lineOf = (diagnostic: Diagnostic): string => {
    const { file, line, column, severity, code } = diagnostic;
    return `${portablePath(file)}:${line}:${column}: ${severity}: ${sentencesOf(diagnostic)} [${code}]`;
  };
  return xmlText(diagnostics.map(lineOf).join("\n"));
}

function caseOf({ name, file, diagnostics }: Checked): string {
  const errors = diagnostics.filter(isError);
  const warnings = diagnostics.filter((diagnostic) => !isError(diagnostic));
  const path = xmlText(portablePath(file));
  const failure =
    errors.length > 0
      ? `<failure message="${xmlText(errors[0].message)}" type="${errors[0].code}">${linesOf(errors)}</failure>`
      : "";
  const output = warnings.length > 0 ? `<system-out>${linesOf(warnings)}</system-out>` : "";
  return `    <testcase name="${xmlText(name)}" classname="${path}" file="${path}">${failure}${output}</testcase>`;
}

export function asJunit({ command, checked }: Outcome): string {
  const failures = checked.filter(({ diagnostics }) => diagnostics.some(isError)).length;
  const counts = `tests="${checked.length}" failures="${failures}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="eqlc" ${counts}>`,
    `  <testsuite name="eqlc ${command}" ${counts}>`,
    ...checked.map(caseOf),
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}
