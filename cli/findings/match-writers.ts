import { printable, visible } from "../../compiler/diagnostics/index.ts";
import { asWritten } from "../../files/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { timestampPathOf } from "../../runtime/search/order.ts";
import type { Match } from "../../runtime/types.ts";
import { toJson } from "../output/json.ts";
import { cellText, type Column, fieldColumn, labelOf, wholeEventColumn } from "../output/rows.ts";
import { widthOfScreen } from "../output/screen.ts";
import { explanationLines } from "./explanation-lines.ts";
import { aboutRule, type EventViewer, type Finding } from "./finding.ts";

export type OutputFormat = "json" | "table" | "csv";

export interface MatchWriter {
  add(finding: Finding, number: number): void;
  /** The text so far. Unless `isUrgent`, a table waits for enough rows to choose its widths by. */
  take(isUrgent: boolean): string;
}

interface WriterOptions {
  columns?: string[];
  explain?: boolean;
}

const asInFiles = (match: Match): Match => ({ ...match, events: match.events.map(asWritten) });

function lineWriter(linesOf: (finding: Finding, number: number) => string[], text = ""): MatchWriter {
  return {
    add(finding, number) {
      for (const line of linesOf(finding, number)) text += `${line}\n`;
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

async function columnTable(
  names: string[],
  rowsOf: (finding: Finding, number: number) => unknown[][],
): Promise<MatchWriter> {
  const { padded, shortened, widthOf } = await import("../output/table.ts");
  const screenWidth = widthOfScreen(process.stdout);
  const widths = names.map(widthOf);
  let rows: string[][] = [];
  let hasStarted = false;
  function lineOf(row: string[]): string {
    const fitted = (cell: string, column: number): string =>
      padded(screenWidth < Infinity && column < row.length - 1 ? shortened(cell, widestColumn) : cell, widths[column]);
    return `${shortened(row.map(fitted).join("  ").trimEnd(), screenWidth)}\n`;
  }
  return {
    add(finding, number) {
      for (const [, ...row] of rowsOf(finding, number))
        rows.push([labelOf(finding.rule), ...row].map((value) => visible(cellText(value))));
    },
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

/** One row for each event of a match, or one for a count. */
function rowLayout(
  columns: Column[],
  hasAboutRule: boolean,
  explain: boolean,
): [names: string[], rowsOf: (finding: Finding, number: number) => unknown[][]] {
  const names = ["rule", "match", ...columns.map(({ name }) => name)];
  if (hasAboutRule) names.push("name", "severity", "techniques");
  if (explain) names.push("explanation");
  function rowsOf({ match: found, rule, explanation }: Finding, number: number): unknown[][] {
    const match = asInFiles(found);
    const rowOf = (event: unknown, at: number): unknown[] => [
      match.rule,
      number,
      ...columns.map((column) => column.valueOf(event, match)),
      ...(hasAboutRule ? [rule.name, rule.severity, rule.techniques?.join(" ")] : []),
      ...(explain ? [explanationLines(explanation?.[at]).join("; ")] : []),
    ];
    return match.kind === "count"
      ? [rowOf(null, 0)]
      : match.events.flatMap((event, at) => (event === null ? [] : [rowOf(event, at)]));
  }
  return [names, rowsOf];
}

export async function createMatchWriter(
  description: Description,
  viewer: EventViewer,
  format: OutputFormat,
  { columns: columnNames, explain = false }: WriterOptions,
): Promise<MatchWriter> {
  if (format === "json" && !columnNames)
    return lineWriter(({ match, rule, explanation }) => [
      toJson({ ...asInFiles(match), ...aboutRule(rule), explanation }),
    ]);
  if (format === "table" && !columnNames) return (await import("./finding-table.ts")).findingTable(viewer);
  const columns = columnNames?.map(fieldColumn) ?? [
    fieldColumn(timestampPathOf(description).join(".")),
    wholeEventColumn,
  ];
  const [names, rowsOf] = rowLayout(columns, !columnNames, explain);
  if (format === "table") return columnTable(names, rowsOf);
  const lineOf =
    format === "csv"
      ? (row: unknown[]): string => row.map((value) => csvCell(value)).join(",")
      : (row: unknown[]): string => toJson(Object.fromEntries(names.map((name, column) => [name, row[column]])));
  const header = format === "csv" ? `${names.map((name) => csvCell(name, true)).join(",")}\n` : "";
  return lineWriter((finding, number) => rowsOf(finding, number).map(lineOf), header);
}
