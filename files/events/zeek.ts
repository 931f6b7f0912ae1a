// Zeek's logs in their default form, read into what its JSON writer would give.
import { decodeNarrow } from "../text/decode.ts";
import type { Chunks } from "./bytes.ts";
import { readLineBlocks, tooLong } from "./lines.ts";
import { exactNumber } from "./parse-json.ts";
import type { RecordSink } from "./sink.ts";

interface Header {
  separator: string;
  set_separator: string;
  empty_field: string;
  unset_field: string;
  path?: string;
  fields?: string[];
  types?: string[];
}

const usualHeader: Header = { separator: "\t", set_separator: ",", empty_field: "(empty)", unset_field: "-" };
const settings = ["set_separator", "empty_field", "unset_field", "path"] as const;
const numberTypes = new Set(["count", "counter", "int", "port", "double", "interval", "time"]);
/** Seconds with fewer digits than this has would be taken for milliseconds. */
const leastPlainSeconds = 1e9;

/** Zeek writes a backslash twice, and as `\xNN` any byte that is not printable or would be taken for a mark. */
function unescaped(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\\\|(?:\\x[0-9a-fA-F]{2})+/g, (escape) =>
    escape === "\\\\" ? "\\" : decodeNarrow(Buffer.from(escape.replaceAll("\\x", ""), "hex")),
  );
}

function scalarOf(text: string, type: string, header: Header): unknown {
  if (text === header.unset_field) return null;
  if (text === header.empty_field) return "";
  if (type === "bool" && (text === "T" || text === "F")) return text === "T";
  if (!numberTypes.has(type) || !/^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/.test(text)) return unescaped(text);
  const number = exactNumber(text);
  if (type !== "time" || number < 0 || number >= leastPlainSeconds) return number;
  const [seconds, fraction = "0"] = Number(number).toFixed(6).split(".");
  return new Date(Number(seconds) * 1000).toISOString().replace(/\d+Z$/, `${fraction}Z`);
}

function valueOf(text: string, type: string, header: Header): unknown {
  if (!type.endsWith("]") || text === header.unset_field) return scalarOf(text, type, header);
  const itemType = type.slice(type.indexOf("[") + 1, -1);
  return text === header.empty_field
    ? []
    : text.split(header.set_separator).map((item) => scalarOf(item, itemType, header));
}

function withHeaderLine(header: Header, line: string): Header {
  // Logs that were joined have a header each.
  if (line.startsWith("#separator ")) return { ...usualHeader, separator: unescaped(line.slice("#separator ".length)) };
  const [name, ...values] = line.slice(1).split(header.separator);
  if (name === "fields") return { ...header, fields: values, types: undefined };
  if (name === "types") return { ...header, types: values };
  const setting = settings.find((known) => known === name);
  return setting ? { ...header, [setting]: unescaped(values[0] ?? "") } : header;
}

function readRow(header: Header, line: string, number: number, sink: RecordSink): void {
  const { fields, types, path } = header;
  if (!fields || types?.length !== fields.length)
    throw new Error(`line ${number} of this Zeek log has no #fields and #types lines of one length above it`);
  const cells = line.split(header.separator);
  if (cells.length !== fields.length)
    return sink.problem(`This row has ${cells.length} cells, but #fields has ${fields.length} names`, number);
  const entries = fields.map((name, column) => [name, valueOf(cells[column], types[column], header)]);
  sink.record(Object.fromEntries([["_path", path ?? null], ...entries].filter(([, value]) => value !== null)), number);
}

export async function readZeek(chunks: Chunks, sink: RecordSink): Promise<void> {
  let header = usualHeader;
  let number = 0;
  for await (const block of readLineBlocks(chunks, sink.decode)) {
    if (typeof block !== "string") {
      if (block.isFirst) {
        number++;
        sink.problem(tooLong, number);
      }
      continue;
    }
    for (const written of block.replace(/\r$/, "").split(/\r\n?|\n/)) {
      const line = written.replace(/^\ufeff/, "");
      number++;
      if (line.startsWith("#")) header = withHeaderLine(header, line);
      else if (line.trim() !== "") readRow(header, line, number, sink);
    }
    await sink.pause();
  }
}
