import { type Chunks, chunkSize } from "./bytes.ts";
import { readDamagedEnvelope, Splitter } from "./json-values.ts";
import { type LinePiece, readLineBlocks, tooLong } from "./lines.ts";
import { mayHoldLargeInteger, parseJson } from "./parse-json.ts";
import type { RecordSink } from "./sink.ts";

/** A line past the limit may be an envelope of many events. */
function createLongLineReader(sink: RecordSink): (piece: LinePiece, line: number) => void {
  let splitter: Splitter | undefined;
  return ({ bytes, isFirst, isLast }, line) => {
    if (isFirst) {
      splitter = /^\s*\{/.test(bytes.toString("utf8", 0, 1024)) ? new Splitter(sink, { line }) : undefined;
      if (!splitter) sink.problem(tooLong, line);
    }
    for (let at = 0; at < bytes.length; at += chunkSize) splitter?.write(bytes.subarray(at, at + chunkSize));
    if (isLast) splitter?.end();
  };
}

export async function readNdjson(chunks: Chunks, sink: RecordSink): Promise<void> {
  const readLongLine = createLongLineReader(sink);
  let number = 0;
  for await (const block of readLineBlocks(chunks, sink.decode)) {
    if (typeof block !== "string") {
      if (block.isFirst) number++;
      readLongLine(block, number);
      await sink.pause();
      continue;
    }
    const parse = mayHoldLargeInteger(block) ? parseJson : JSON.parse;
    for (const line of block.split("\n")) {
      number++;
      // Trimming also takes the byte-order marks of files that were joined together.
      const text = line.trim();
      if (text === "") continue;
      let value;
      try {
        value = parse(text);
      } catch (error) {
        const message = `This is not JSON: ${(error as Error).message}`;
        if (!readDamagedEnvelope(Buffer.from(text), message, sink, { line: number })) sink.problem(message, number);
        continue;
      }
      sink.record(value, number);
    }
    await sink.pause();
  }
}
