import { type Chunks, peek } from "./bytes.ts";
import { readJsonValues } from "./json-values.ts";
import { readNdjson } from "./ndjson.ts";
import { refuseText } from "./refusals.ts";
import type { RecordSink, TableOptions } from "./sink.ts";
import { readZeek } from "./zeek.ts";

type Reader = (chunks: Chunks, sink: RecordSink, options: TableOptions) => Promise<void>;

const longestStart = 1024 * 1024;

function isObjectLine(line: string): boolean {
  try {
    return line.trimStart().startsWith("{") && !!JSON.parse(line);
  } catch {
    return false;
  }
}

/** Waits for no more than it must, since standard input may be live: the start of an array of objects, one line of JSON, or two of anything else. */
function isEnough(start: Buffer): boolean {
  return (
    start.length >= longestStart ||
    /^\s*(?:\[\s*\{\s*"|[[{].*\n|\S.*\n\s*\S.*\n)/.test(start.toString("latin1", 0, 100_000).replaceAll("\r", ""))
  );
}

/** Goes by the text first, as names such as `.json` and `.log` say little. */
async function readerFor(name: string, start: string): Promise<Reader> {
  refuseText(start);
  if (/^\s*#(?:separator |(?:set_separator|path|fields)\t)/.test(start)) return readZeek;
  // evtx_dump numbers its records.
  if (/^\s*Record \d+\s+\{/.test(start)) return readJsonValues;
  const lines = start.trimStart().split("\n", 50);
  const [firstLine, secondLine = ""] = lines;
  if (lines.length > 1 && isObjectLine(firstLine)) return readNdjson;
  if (/^(?:\{|\[\s*(?:[{[\]]|$))/.test(start.trimStart()) || /^[[{]\s*$/.test(secondLine)) return readJsonValues;
  const isTable =
    start.startsWith("#TYPE ") ||
    /\.[ct]sv(?:\.gz)?$/i.test(name) ||
    (!/\.(?:nd)?jsonl?(?:\.gz)?$/i.test(name) &&
      !lines.some(isObjectLine) &&
      /^[^{}]*[,;\t]/.test(lines.slice(0, 3).join("")));
  return isTable ? (await import("./csv.ts")).readCsv : readNdjson;
}

export async function readRecords(name: string, input: Chunks, sink: RecordSink, options: TableOptions): Promise<void> {
  const { start, chunks } = await peek(input, isEnough);
  const read = await readerFor(name, start.toString());
  await read(chunks, sink, options);
}
