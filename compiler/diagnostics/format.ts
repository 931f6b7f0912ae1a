import colors from "picocolors";
import type { Diagnostic } from "./diagnostic.ts";

/** Writes out control and direction characters, so that users' text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const invisible = /[\p{Cc}\p{Cf}\p{Cs}\p{Default_Ignorable_Code_Point}\u2800]|(?! )\p{Z}/gu;

/** Also writes out what has no shape or looks like a space, so that a person can tell texts apart that differ by it. */
export function visible(text: string): string {
  return text.replace(invisible, (character) => {
    const code = character.codePointAt(0)!.toString(16);
    return code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, "0")}`;
  });
}

const contextWidth = 70;

function excerpt({ line, column, length, lineText = "" }: Diagnostic): [source: string, indent: string, width: number] {
  const show = (from: number, to: number): string => printable(lineText.slice(from, to).replaceAll("\t", "  "));
  const start = column - 1;
  const end = start + Math.min(length, contextWidth);
  const before = (start > contextWidth ? "..." : "") + show(Math.max(start - contextWidth, 0), start);
  const after = show(end, end + contextWidth) + (lineText.length > end + contextWidth ? "..." : "");
  return [
    `    ${line} │ ${before}${show(start, end)}${after}`,
    `    ${" ".repeat(`${line}`.length)} ╵ ${" ".repeat(before.length)}`,
    show(start, end).length,
  ];
}

export function formatDiagnostic(diagnostic: Diagnostic, useColor = false): string {
  const { bold, dim, green, red, yellow } = colors.createColors(useColor);
  const { file, line, column, severity, message, code, help, lineText } = diagnostic;
  const place = printable(lineText === undefined ? file : `${file}:${line}:${column}`);
  const label = (severity === "error" ? red : yellow)(`${severity}:`);
  const lines = [`${bold(`${place}: ${label} ${printable(message)}`)} ${dim(`[${code}]`)}`];
  if (lineText !== undefined) {
    const [source, indent, width] = excerpt(diagnostic);
    lines.push("", source, indent + green(width > 1 ? "~".repeat(width) : "^"));
  }
  if (help) lines.push("", `  ${printable(help)}`);
  return `${lines.join("\n")}\n`;
}
