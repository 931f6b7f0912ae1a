// The table that a terminal gets. On a narrow screen the telling field has a line of its own.
import { visible } from "../../compiler/diagnostics/index.ts";
import { paintFor, widthOfScreen } from "../output/screen.ts";
import { padded, shortened, widthOf, wrapped } from "../output/table.ts";
import { explanationLines } from "./explanation-lines.ts";
import { countText, type EventViewer, type Finding, timeText } from "./finding.ts";
import type { MatchWriter } from "./match-writers.ts";

interface Row {
  cells: [time: string, severity: string, rule: string, host: string];
  detail: string;
  notes: string[];
}

const heading: Row = { cells: ["time (UTC)", "severity", "rule", "host"], detail: "detail", notes: [] };
const gap = "  ";
const indent = "    ";
const rowsToMeasure = 1000;
/** With less room than this, the telling field goes below. */
const leastDetailWidth = 40;
const mostLinesOfNote = 5;
const mostWidths = [19, 13, 60, 28];

function rowsOfFinding({ match, rule, explanation }: Finding, { timeOf, hostOf, detailOf }: EventViewer): Row[] {
  const { events } = match;
  const severity = rule.severity ?? "";
  const rowOf = (event: unknown, at: number, label: string, grade = ""): Row => ({
    cells: event === null ? ["", grade, label, ""] : [timeText(timeOf(event)), grade, label, hostOf(event)],
    detail: event === null ? "no such event" : detailOf(event),
    notes: explanationLines(explanation?.[at]),
  });
  if (events.length === 0) return [{ cells: ["", severity, rule.name, ""], detail: countText(match), notes: [] }];
  const rows = events.map((event, at) =>
    at === 0
      ? rowOf(event, at, rule.name, severity)
      : rowOf(event, at, `${at < events.length - 1 ? "├" : "└"} stage ${at + 1}`),
  );
  if (match.count !== undefined) rows[0].detail = `${countText(match)}: ${rows[0].detail}`;
  return rows;
}

/** Takes from the rule and the host, the wider first, until the columns fit. */
function narrowed(widths: number[], room: number): number[] {
  const fitted = [...widths];
  const total = (): number => fitted.reduce((sum, width) => sum + width + gap.length, -gap.length);
  while (total() > room && fitted[2] > 8) fitted[fitted[3] * 2 > fitted[2] ? 3 : 2]--;
  return fitted;
}

export function findingTable(viewer: EventViewer): MatchWriter {
  const screenWidth = widthOfScreen(process.stdout);
  const paint = paintFor(process.stdout);
  const isNarrow = screenWidth < 80 + leastDetailWidth;
  let widths = heading.cells.map(widthOf);
  let rows: Row[] = [];
  let hasStarted = false;

  function linesOf(row: Row): string[] {
    const fitted = narrowed(widths, isNarrow ? screenWidth : Math.max(screenWidth * 0.6, 80 - gap.length));
    const cells = row.cells.map((cell, at) =>
      padded(screenWidth < Infinity ? shortened(cell, fitted[at]) : cell, fitted[at]),
    );
    const start = cells.join(gap);
    const below = (text: string): string => shortened(indent + text, screenWidth);
    const notes = row.notes.flatMap((text) =>
      wrapped(text, screenWidth - indent.length * 2, mostLinesOfNote).map((line, at) =>
        paint.dim(indent.repeat(at > 0 ? 2 : 1) + line),
      ),
    );
    if (widthOf(start) > screenWidth) return [shortened(start.trimEnd(), screenWidth), below(row.detail), ...notes];
    if (row !== heading) cells[1] = cells[1].replace(/\S+/, (text) => paint.severity(text, text));
    const painted = cells.join(gap);
    if (isNarrow)
      return [painted.trimEnd(), ...(row === heading || row.detail === "" ? [] : [below(row.detail)]), ...notes];
    return [(painted + gap + shortened(row.detail, screenWidth - widthOf(start) - gap.length)).trimEnd(), ...notes];
  }

  return {
    add(finding) {
      for (const { cells, detail, notes } of rowsOfFinding(finding, viewer))
        rows.push({ cells: cells.map(visible) as Row["cells"], detail: visible(detail), notes: notes.map(visible) });
    },
    take(isUrgent) {
      if (rows.length === 0 || (!hasStarted && !isUrgent && rows.length < rowsToMeasure)) return "";
      for (const { cells } of rows)
        widths = widths.map((width, at) => Math.min(Math.max(width, widthOf(cells[at])), mostWidths[at]));
      const lines = [...(hasStarted ? [] : linesOf(heading).map(paint.bold)), ...rows.flatMap(linesOf)];
      rows = [];
      hasStarted = true;
      return lines.map((line) => `${line}\n`).join("");
    },
  };
}
