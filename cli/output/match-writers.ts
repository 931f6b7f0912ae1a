import { printable } from "../../compiler/diagnostics/index.ts";
import { descriptionOf, timestampPathOf } from "../../runtime/search/order.ts";
import type { GeneratedModule, Match } from "../../runtime/types.ts";
import { toJson } from "./json.ts";
import { cellText, type Column, fieldColumn, labelOf, rowsOf, summaryColumn, wholeEventColumn } from "./rows.ts";

export type OutputFormat = "json" | "table" | "csv";

export interface MatchWriter {
  add(match: Match, number: number): void;
  /** The text so far. Unless `isUrgent`, a table waits for enough rows to choose its widths by. */
  take(isUrgent: boolean): string;
}

function lineWriter(linesOf: (match: Match, number: number) => string[], text = ""): MatchWriter {
  return {
    add(match, number) {
      for (const line of linesOf(match, number)) text += `${line}\n`;
    },
    take() {
      const taken = text;
      text = "";
      return taken;
    },
  };
}

/** A spreadsheet runs a cell that starts with one of these. A negative number, or a field name such as @timestamp, is harmless. */
const formulaStart = /^[\s\0]*[=+\-@＝＋－＠]|^[\t\r]/;

function csvCell(value: unknown, isHeader = false): string {
  const raw = cellText(value);
  const isFormula = typeof value === "string" && formulaStart.test(raw) && !(isHeader && /^@\w+$/.test(raw));
  const text = (isFormula ? "'" : "") + raw.replace(/[^\n\t]+/g, printable);
  return /[",;\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const rowsToMeasure = 100;
const widestColumn = 60;

async function tableWriter(names: string[], columns: Column[]): Promise<MatchWriter> {
  const { padded, shortened, widthOf } = await import("./table.ts");
  const screenWidth = process.stdout.isTTY ? process.stdout.columns : 0;
  const widths = names.map(widthOf);
  let rows: string[][] = [];
  let hasStarted = false;
  function lineOf(row: string[]): string {
    const line = row
      .map((cell, column) =>
        padded(screenWidth && column < row.length - 1 ? shortened(cell, widestColumn) : cell, widths[column]),
      )
      .join("  ")
      .trimEnd();
    return `${screenWidth ? shortened(line, screenWidth) : line}\n`;
  }
  return {
    add: (match, number) =>
      rowsOf(match, number, columns).forEach((row) => rows.push(row.map((value) => printable(cellText(value))))),
    take(isUrgent) {
      if (rows.length === 0 || (!hasStarted && !isUrgent && rows.length < rowsToMeasure)) return "";
      for (const row of rows) {
        for (const [column, cell] of row.slice(0, -1).entries())
          widths[column] = Math.min(Math.max(widths[column], widthOf(cell)), widestColumn);
      }
      const text = [...(hasStarted ? [] : [names.map(printable)]), ...rows].map(lineOf).join("");
      rows = [];
      hasStarted = true;
      return text;
    },
  };
}

export async function createMatchWriter(
  module: GeneratedModule,
  format: OutputFormat,
  columnNames?: string[],
): Promise<MatchWriter> {
  if (format === "json" && !columnNames) return lineWriter((match) => [toJson(match)]);
  const timeName = timestampPathOf(descriptionOf(module)).join(".");
  const columns = columnNames?.map(fieldColumn) ?? [
    fieldColumn(timeName),
    format === "csv" ? wholeEventColumn : summaryColumn([timeName]),
  ];
  const names = ["rule", "match", ...columns.map(({ name }) => name)];
  if (format === "table") {
    const ruleNames = new Map(module.rules.map((rule) => [rule.id, labelOf(rule)]));
    const writer = await tableWriter(names, columns);
    return { ...writer, add: (match, number) => writer.add({ ...match, rule: ruleNames.get(match.rule)! }, number) };
  }
  const lineOf =
    format === "csv"
      ? (row: unknown[]): string => row.map((value) => csvCell(value)).join(",")
      : (row: unknown[]): string => toJson(Object.fromEntries(names.map((name, column) => [name, row[column]])));
  const header = format === "csv" ? `${names.map((name) => csvCell(name, true)).join(",")}\n` : "";
  return lineWriter((match, number) => rowsOf(match, number, columns).map(lineOf), header);
}
