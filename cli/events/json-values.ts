// Finds where each event starts and ends in JSON that is not one a line, and leaves the parsing to JSON.parse.
// Streaming parsers stop at the first error and know no line numbers; here a bad event must cost only itself.
import { decodeNarrow } from "../../compiler/tooling.ts";
import type { Chunks } from "./bytes.ts";
import { maxEventBytes, tooLong } from "./lines.ts";
import type { RecordSink } from "./ndjson.ts";
import { parseJson } from "./parse-json.ts";

const [newline, space, quote, comma, colon, backslash, openArray, closeArray, openObject, closeObject] =
  Buffer.from('\n ",:\\[]{}');

/** The start of a search response, up to the array of its hits. */
const responseStart =
  /^\{\s*"(?:took|hits|timed_out|_scroll_id|_shards|pit_id|is_partial|id)"[^]*"(?:hits|events|sequences)"\s*:\s*$/;
const maxResponseStart = 64 * 1024;

class Splitter {
  private readonly sink: RecordSink;
  private line = 1;
  private isInString = false;
  private isEscaped = false;
  private isLineBlank = true;
  /** The last byte that was not a space. */
  private previous = 0;
  /** The brackets open in the event being read. */
  private open: number[] = [];
  private parts: Buffer[] = [];
  private length = 0;
  private firstLine = 0;
  /** The brackets open around the events. */
  private outerDepth = 0;
  /** The brackets open in what follows a response's hits, which is passed over. */
  private trailerDepth = 0;
  private isInResponse = false;
  private lastStrayLine = 0;

  constructor(sink: RecordSink) {
    this.sink = sink;
  }

  write(chunk: Buffer): void {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (byte === newline) {
        // No string holds a line break, so a missing quote does not spread.
        this.isInString = this.isEscaped = false;
        this.isLineBlank = true;
        this.line++;
      } else if (this.isInString) {
        this.isInString = this.isEscaped || byte !== quote;
        this.isEscaped = !this.isEscaped && byte === backslash;
      } else if (byte > space) {
        if (this.open.length > 0 && this.startsAnother(byte)) this.finish(chunk.subarray(start, index));
        if (this.open.length === 0) {
          this.readBetweenEvents(byte);
          start = index;
        } else if (byte === openArray && this.isAtHits(chunk.subarray(start, index))) {
          [this.open, this.parts, this.length, this.outerDepth, this.isInResponse] = [[], [], 0, 1, true];
        } else if (byte === openObject || byte === openArray) {
          if (this.length <= maxEventBytes) this.open.push(byte);
        } else if (byte === closeObject || byte === closeArray) {
          this.open.pop();
          if (this.open.length === 0) this.finish(chunk.subarray(start, index + 1));
        }
        this.isInString = byte === quote;
        this.isLineBlank = false;
        this.previous = byte;
      }
    }
    if (this.open.length > 0) this.keep(chunk.subarray(start));
  }

  end(): void {
    if (this.open.length > 0) this.finish(Buffer.alloc(0));
    else if (this.outerDepth + this.trailerDepth > 0) this.sink.problem("The input ends inside an array", this.line);
  }

  /** An object at the start of a line, where the open event has no place for one, shows that that event was cut short. */
  private startsAnother(byte: number): boolean {
    const hasPlace =
      this.previous === colon ||
      this.previous === openArray ||
      (this.previous === comma && this.open.at(-1) === openArray);
    return byte === openObject && this.isLineBlank && !hasPlace;
  }

  private isAtHits(unkept: Buffer): boolean {
    if (this.outerDepth > 0 || this.open.length !== 2 || this.length + unkept.length > maxResponseStart) return false;
    const text = Buffer.concat([...this.parts, unkept]).toString();
    return responseStart.test(text) && /"hits"\s*:\s*\{/.test(text);
  }

  private readBetweenEvents(byte: number): void {
    if (this.trailerDepth > 0) {
      if (byte === openArray || byte === openObject) this.trailerDepth++;
      if (byte === closeArray || byte === closeObject) this.trailerDepth--;
    } else if (byte === openObject) {
      this.open.push(byte);
      this.firstLine = this.line;
    } else if (byte === openArray) {
      this.outerDepth++;
    } else if (byte === closeArray && this.outerDepth > 0) {
      if (--this.outerDepth === 0 && this.isInResponse) [this.trailerDepth, this.isInResponse] = [2, false];
    } else if (byte !== comma && this.lastStrayLine !== this.line) {
      this.lastStrayLine = this.line;
      this.sink.problem("An event must be a JSON object", this.line);
    }
  }

  private keep(bytes: Buffer): void {
    this.length += bytes.length;
    if (this.length <= maxEventBytes) this.parts.push(bytes);
    else this.parts = [];
  }

  private finish(last: Buffer): void {
    this.keep(last);
    const text = this.length > maxEventBytes ? null : decodeNarrow(Buffer.concat(this.parts));
    [this.open, this.parts, this.length] = [[], [], 0];
    if (text === null) return this.sink.problem(tooLong, this.firstLine);
    const error = this.tryRecord(text, this.firstLine);
    if (!error) return;
    const reason = /:\s*"""/.test(text)
      ? `it has the """ strings of Kibana's console, so fetch it with another client`
      : error.message;
    this.sink.problem(`This is not JSON: ${reason}`, this.firstLine);
    // A line that was cut short can have swallowed the whole event on the next.
    text
      .split("\n")
      .forEach(
        (line, offset) =>
          offset > 0 && line.startsWith("{") && this.tryRecord(line.replace(/,\s*$/, ""), this.firstLine + offset),
      );
  }

  private tryRecord(text: string, line: number): Error | undefined {
    let value;
    try {
      value = parseJson(text);
    } catch (error) {
      return error as Error;
    }
    this.sink.record(value, line);
    return undefined;
  }
}

/** Reads a JSON array of events, objects one after another, or a search response of any size. */
export async function readJsonValues(chunks: Chunks, sink: RecordSink): Promise<void> {
  const splitter = new Splitter(sink);
  for await (const chunk of chunks) {
    splitter.write(chunk);
    await sink.pause();
  }
  splitter.end();
}
