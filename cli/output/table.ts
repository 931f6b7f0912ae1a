import stringWidth from "string-width";
import { printable } from "../../compiler/diagnostics/index.ts";

export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

export function padded(text: string, width: number, alignsRight = false): string {
  const padding = " ".repeat(Math.max(width - widthOf(text), 0));
  return alignsRight ? padding + text : text + padding;
}

export function shortened(text: string, width: number): string {
  if (width === Infinity) return text;
  if (text.length <= width * 4 && widthOf(text) <= width) return text;
  const characters = [...text.slice(0, width * 2)].slice(0, width - 1);
  while (characters.length > 0 && widthOf(characters.join("")) > width - 1) characters.pop();
  return `${characters.join("")}…`;
}

/** Breaks at spaces where it can. What is past the last line is cut. */
export function wrapped(text: string, width: number, mostLines: number): string[] {
  const cut = shortened(text, width);
  if (cut === text || mostLines === 1) return [cut];
  const space = cut.lastIndexOf(" ");
  const end = space > width / 3 ? space : cut.length - "…".length;
  return [text.slice(0, end).trimEnd(), ...wrapped(text.slice(end).trimStart(), width, mostLines - 1)];
}

/** Lines up columns, with numbers to the right. */
export function formatTable(rawRows: string[][]): string {
  const rows = rawRows.map((row) => row.map(printable));
  const columns = rows[0].map((_, column) => ({
    width: rows.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0),
    isNumeric: rows.slice(1).every((row) => /^[\d,.%]+$/.test(row[column])),
  }));
  const line = (row: string[]): string =>
    row.map((cell, column) => padded(cell, columns[column].width, columns[column].isNumeric)).join("  ");
  return rows.map((row) => `${line(row).trimEnd()}\n`).join("");
}
