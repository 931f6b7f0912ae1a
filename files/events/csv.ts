import { once } from "node:events";
import { parse } from "csv-parse";
import type { Chunks } from "./bytes.ts";
import { createRowReader } from "./csv-cells.ts";
import { maxEventBytes, readLineBlocks, tooLong } from "./lines.ts";
import type { RecordSink, TableOptions } from "./sink.ts";

const delimiters = [",", "\t", ";", "|"];

/**
 * csv-parse looks a few bytes ahead, so on a live input it would keep each row until the next one came. A line of these
 * noncharacters follows every block to push its last row through, and is taken out again.
 */
const filler = "\uffff\ufffe";

/** Windows PowerShell's Export-Csv names the class of its objects above the header. */
const typeLine = /^\ufeff?"?#TYPE .*\s*/;
/** Event Viewer's "Save as CSV" gives its last column no name. */
const eventViewerHeader = /^(?:Level|Keywords),Date and Time,Source,Event ID,Task Category$/;

/** The one that Excel's `sep=` line names, or else the one that divides the first lines most evenly. */
function delimiterOf(start: string): string {
  const named = /^"?sep=(.)/i.exec(start)?.[1];
  const lines = start
    .slice(0, 100_000)
    .replace(/"[^"]*"/g, "")
    .split(/[\r\n]+/, 20);
  function evenness(delimiter: string): number {
    const counts = lines.map((line) => line.split(delimiter).length - 1).filter(Boolean);
    return Math.max(0, ...counts.map((count) => counts.filter((other) => other === count).length * 1000 + count));
  }
  return named ?? delimiters.reduce((best, delimiter) => (evenness(delimiter) > evenness(best) ? delimiter : best));
}

/** Takes rows, finds the header among them, and passes on the events below it. */
function createTableReader(
  delimiter: string,
  hasColumns: boolean,
  sink: RecordSink,
  options: TableOptions,
): (cells: string[], line: number) => void {
  let header: string[] | undefined;
  let writtenNames = new Set<string>();
  let readRow: ReturnType<typeof createRowReader>;
  return (cells, line) => {
    const filled = cells.filter((cell) => cell.trim() !== "").length;
    if (filled === 0 || typeLine.test(cells[0])) return;
    // Files that were joined have a header each, and not always the same.
    if (!header || cells.filter((cell) => cell !== "" && writtenNames.has(cell.trim())).length > filled / 2) {
      // A title, or the sep= line.
      if (filled === 1 && hasColumns) return;
      writtenNames = new Set(cells.map((cell) => cell.trim()));
      const names = cells
        .map((cell) => cell.trim().replace(/^'(?=@)/, ""))
        .map((name) => (writtenNames.has(name.replace(/\.keyword$/, "")) ? name : name.replace(/\.keyword$/, "")));
      const repeated = names.find((name, column) => name !== "" && names.indexOf(name) !== column);
      if (repeated) throw new Error(`the column ${repeated} stands twice in its header`);
      header = eventViewerHeader.test(names.join()) ? [...names, "Message"] : names;
      readRow = createRowReader({ names: header, writtenNames, delimiter }, options, sink.warning);
    } else if (
      cells.length < header.findLastIndex(Boolean) + 1 ||
      cells.some((cell, column) => !header![column] && column > 0 && cell.trim() !== "")
    ) {
      sink.problem(
        `This row has ${cells.length} cells, but the header has ${header.filter(Boolean).length} names`,
        line,
      );
    } else {
      sink.record(readRow(cells), line);
    }
  };
}

export async function readCsv(chunks: Chunks, sink: RecordSink, options: TableOptions): Promise<void> {
  let parser: ReturnType<typeof parse> | undefined;
  let lastLine = 0;
  let failure: Error | undefined;
  function createParser(block: string): ReturnType<typeof parse> {
    const start = block.replace(typeLine, "");
    const delimiter = delimiterOf(start);
    const readRow = createTableReader(delimiter, start.includes(delimiter), sink, options);
    const [, ...laterNames] = start.split(/[\r\n]/, 1)[0].split(delimiter);
    return parse({
      delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      // Spaces after the delimiters of the header are layout, in the rows too.
      ltrim: laterNames.length > 0 && laterNames.every((name) => name.startsWith(" ")),
      relax_quotes: true,
      relax_column_count: true,
      max_record_size: maxEventBytes,
      on_record(parsed: string[]) {
        if (parsed[0] === filler) return null;
        const cells = parsed.map((cell) => (cell.includes(filler) ? cell.replaceAll(`${filler}\n`, "") : cell));
        const firstLine = lastLine + 1;
        lastLine = cells.reduce((line, cell) => line + (cell.match(/\r\n?|\n/g)?.length ?? 0), firstLine);
        readRow(cells, firstLine);
        return null;
      },
    })
      .on("error", (error) => (failure = error))
      .resume();
  }
  for await (const block of readLineBlocks(chunks, sink.decode)) {
    if (typeof block === "string") {
      parser ??= createParser(block);
      await new Promise((resolve) => parser!.write(`${block}\n${filler}\n`, resolve));
    } else if (block.isFirst) {
      lastLine++;
      sink.problem(tooLong, lastLine);
    }
    if (failure) break;
    await sink.pause();
  }
  if (parser && !failure) await once(parser.end(), "finish").catch((error) => (failure = error));
  if (!failure) return;
  const isOpenQuote = /CSV_QUOTE_NOT_CLOSED|CSV_MAX_RECORD_SIZE/.test((failure as NodeJS.ErrnoException).code ?? "");
  if (!isOpenQuote) throw failure;
  sink.problem(
    "A quote that opens in this row is never closed, so the rows from here on cannot be told apart",
    lastLine + 1,
  );
}
