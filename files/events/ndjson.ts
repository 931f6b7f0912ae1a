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
  let block: Buffer = Buffer.alloc(0);
  let isPlain: boolean | undefined;
  let text: string | undefined;

  function readText(): string {
    const start = line.position - position;
    const end = start + line.length;
    isPlain ??= isAscii(block);
    // Trimming also takes the byte-order marks of files that were joined together.
    return (text ??= (isPlain ? block.toString("latin1", start, end) : sink.decode(block.subarray(start, end))).trim());
  }
  line.readText = readText;

  /** Undefined if the line is not JSON, which is then reported. */
  function parseLine(): unknown {
    try {
      return parseJson(readText());
    } catch (error) {
      const message = `This is not JSON: ${(error as Error).message}`;
      const start = { line: line.number };
      if (!readDamagedEnvelope(Buffer.from(readText()), message, sink, start)) sink.problem(message, line.number);
    }
  }

  function readBlock(): void {
    isPlain = undefined;
    sieve?.turnTo(block);
    const layouts = sink.lender?.();
    layouts?.turnTo(block);
    for (let start = 0, end; start <= block.length; start = end + 1) {
      end = block.indexOf(newline, start);
      if (end < 0) end = block.length;
      line.number++;
      if (sieve?.skips(start, end)) continue;
      line.position = position + start;
      line.length = end - start;
      text = undefined;
      line.value = layouts && sink.lender!()?.parse(start, end);
      if (line.value === undefined && readText() === "") continue;
      line.value ??= parseLine();
      const isLoneEvent = line.value !== undefined && sink.record(line.value, line.number) === true;
      sieve?.learn(start, isLoneEvent);
    }
    // An event that waits for its date may be passed on when the block is gone.
    line.value = undefined;
  }

  for await (const piece of readLineBlocks(chunks, (bytes) => bytes)) {
    if (Buffer.isBuffer(piece)) {
      block = piece;
      readBlock();
      position += block.length + 1;
    } else {
      if (piece.isFirst) line.number++;
      readLongLine(piece, line.number);
      position += piece.bytes.length + (piece.isLast ? 1 : 0);
    }
    await sink.pause();
  }
}
