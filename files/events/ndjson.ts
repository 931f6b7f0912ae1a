import { isAscii } from "node:buffer";
import { type Chunks, chunkSize } from "./bytes.ts";
import { readDamagedEnvelope, Splitter } from "./json-values.ts";
import { type LinePiece, newline, readLineBlocks, tooLong } from "./lines.ts";
import { parseJson } from "./parse-json.ts";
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
  const { sieve, lastLine: line } = sink;
  const readLongLine = createLongLineReader(sink);
  let position = 0;

  /** Gives true if the line is one event. */
  function readLine(text: string): boolean {
    line.text = text;
    try {
      line.value = parseJson(text);
    } catch (error) {
      const message = `This is not JSON: ${(error as Error).message}`;
      const start = { line: line.number };
      if (!readDamagedEnvelope(Buffer.from(text), message, sink, start)) sink.problem(message, line.number);
      return false;
    }
    return sink.record(line.value, line.number) === true;
  }

  function readBlock(block: Buffer): void {
    let isPlain: boolean | undefined;
    sieve?.turnTo(block);
    for (let start = 0, end; start <= block.length; start = end + 1) {
      end = block.indexOf(newline, start);
      if (end < 0) end = block.length;
      line.number++;
      if (sieve?.skips(start, end)) continue;
      isPlain ??= isAscii(block);
      // Trimming also takes the byte-order marks of files that were joined together.
      const text = (isPlain ? block.toString("latin1", start, end) : sink.decode(block.subarray(start, end))).trim();
      if (text === "") continue;
      line.position = position + start;
      line.length = end - start;
      const isLoneEvent = readLine(text);
      sieve?.learn(start, isLoneEvent);
    }
  }

  for await (const block of readLineBlocks(chunks, (bytes) => bytes)) {
    if (Buffer.isBuffer(block)) {
      readBlock(block);
      position += block.length + 1;
    } else {
      if (block.isFirst) line.number++;
      readLongLine(block, line.number);
      position += block.bytes.length + (block.isLast ? 1 : 0);
    }
    await sink.pause();
  }
}
