// Finds where each event starts and ends in JSON that is not one a line, and leaves the parsing to JSON.parse.
// Streaming parsers stop at the first error and know no line numbers; here a bad event must cost only itself.
//
// An object is parsed whole where it can be, since only then is it sure to be an envelope and not an event. One that
// is too large or damaged is gone through a second time, seeking a list whose items can be read one by one.
import type { Chunks } from "./bytes.ts";
import { maxEventBytes, tooLong } from "./lines.ts";
import { parseHead } from "./list-head.ts";
import { parseJson } from "./parse-json.ts";
import type { Receiver, RecordSink } from "./sink.ts";

const byteOf = (character: string): number => character.charCodeAt(0);
const newline = byteOf("\n");
const space = byteOf(" ");
const quote = byteOf('"');
const comma = byteOf(",");
const colon = byteOf(":");
const backslash = byteOf("\\");
const openArray = byteOf("[");
const closeArray = byteOf("]");
const openObject = byteOf("{");
const closeObject = byteOf("}");

/** A search response cannot be taken for an event, so its hits need not wait for its end. */
const responseStart = /^\{\s*"(?:took|hits|timed_out|_scroll_id|_shards|pit_id|is_partial)"[^]*"hits"\s*:\s*[[{]/;
/** Without its spaces: the numbering of evtx_dump, and the byte-order mark of a file that was joined on. */
const harmlessText = /^(?:\xef\xbb\xbf)?(?:Record\d+)?$/;

// Each list that is tried costs a parse of all before it, and each level of envelopes another pass.
const maxHeadBytes = 1024 * 1024;
const maxListsTried = 32;
const maxDepth = 8;

interface Start {
  line?: number;
  /** How many envelopes lie around the input. */
  depth?: number;
  isSeeking?: boolean;
}

export class Splitter {
  private readonly sink: RecordSink;
  private readonly depth: number;
  private line: number;
  private isInString = false;
  private isEscaped = false;
  private isLineBlank = true;
  /** The last byte that was not a space. */
  private previous = 0;
  /** The brackets open in the value being read. */
  private open: number[] = [];
  private parts: Buffer[] = [];
  private length = 0;
  private firstLine = 0;
  private isSeeking: boolean;
  private listsTried = 0;
  private lastListTried: string | undefined;
  /** The value has been reported as too long, and is passed over. */
  private isRefused = false;
  /** The lists of envelopes that are open around the value, each with the number of objects that wrap it. */
  private readonly lists: { receiver: Receiver; wrapping: number }[] = [];
  /** The brackets open around the values, outside any envelope. */
  private outerDepth = 0;
  /** The brackets open in what follows an envelope's list, which is passed over. */
  private trailerDepth = 0;
  private strayText = "";
  private lastStrayLine = 0;

  constructor(sink: RecordSink, { line = 1, depth = 0, isSeeking = false }: Start = {}) {
    this.sink = sink;
    this.line = line;
    this.depth = depth;
    this.isSeeking = isSeeking;
  }

  write(chunk: Buffer): void {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (byte === newline) {
        if (this.strayText !== "") this.reportStrayText();
        // No string holds a line break, so a missing quote does not spread.
        this.isInString = false;
        this.isEscaped = false;
        this.isLineBlank = true;
        this.line++;
      } else if (this.isInString) {
        this.isInString = this.isEscaped || byte !== quote;
        this.isEscaped = !this.isEscaped && byte === backslash;
      } else if (byte > space) {
        if (this.open.length > 0 && this.startsAnother(byte)) this.finish(chunk.subarray(start, index));
        if (this.open.length === 0) {
          this.readBetweenValues(byte);
          start = index;
        } else if (byte === openArray && this.isSeeking) {
          this.tryList(chunk.subarray(start, index));
        } else if (byte === openObject || byte === openArray) {
          if (this.open.length <= maxEventBytes) this.open.push(byte);
        } else if (byte === closeObject || byte === closeArray) {
          this.open.pop();
          if (this.open.length === 0) this.finish(chunk.subarray(start, index + 1));
        }
        this.isInString = byte === quote;
        this.isLineBlank = false;
        this.previous = byte;
      }
    }
    if (this.open.length > 0) this.carryOver(chunk.subarray(start));
  }

  end(): void {
    this.reportStrayText();
    if (this.open.length > 0) this.finish(Buffer.alloc(0));
    else if (this.outerDepth + this.lists.length + this.trailerDepth > 0)
      this.sink.problem("The input ends inside an array", this.line);
  }

  private get receiver(): Receiver {
    return this.lists.at(-1)?.receiver ?? this.sink;
  }

  private get canSeek(): boolean {
    return !this.isSeeking && this.depth + this.lists.length < maxDepth;
  }

  /** An object at the start of a line, where the open event has no place for one, shows that that event was cut short. */
  private startsAnother(byte: number): boolean {
    const hasPlace =
      this.previous === colon ||
      this.previous === openArray ||
      (this.previous === comma && this.open.at(-1) === openArray);
    return byte === openObject && this.isLineBlank && !hasPlace;
  }

  private readBetweenValues(byte: number): void {
    const opens = byte === openArray || byte === openObject;
    if (this.trailerDepth > 0) {
      if (opens) this.trailerDepth++;
      if (byte === closeArray || byte === closeObject) this.trailerDepth--;
      return;
    }
    const closesList = byte === closeArray && this.outerDepth + this.lists.length > 0;
    if (!opens && !closesList && byte !== comma) {
      this.strayText += String.fromCharCode(byte);
      if (this.strayText.length > 32) this.reportStrayText();
      return;
    }
    this.reportStrayText();
    if (closesList) {
      const list = this.lists.pop();
      if (list) this.trailerDepth = list.wrapping;
      else this.outerDepth--;
    } else if (byte === openArray && this.lists.length === 0) {
      this.outerDepth++;
    } else if (opens) {
      this.open.push(byte);
      this.firstLine = this.line;
    }
  }

  private reportStrayText(): void {
    const text = this.strayText;
    this.strayText = "";
    if (text === "" || harmlessText.test(text) || this.lastStrayLine === this.line) return;
    if (text === "null" && this.lists.length > 0) return void this.receiver.record(null, this.line);
    this.lastStrayLine = this.line;
    this.sink.problem("An event must be a JSON object", this.line);
  }

  /** At an opening bracket, with what the value has in this chunk before it. */
  private tryList(unkept: Buffer): void {
    const wrapping = this.open.length;
    if (wrapping <= maxDepth && !this.open.includes(openArray)) {
      this.listsTried++;
      const mayTry = this.listsTried <= maxListsTried && this.length + unkept.length <= maxHeadBytes;
      const found = mayTry ? parseHead(this.sink.decode(Buffer.concat([...this.parts, unkept])), wrapping) : undefined;
      const receiver = found && this.receiver.openList(found.head, found.path);
      this.lastListTried = found?.path;
      if (receiver) {
        this.lists.push({ receiver, wrapping });
        return this.forgetValue();
      }
    }
    this.open.push(openArray);
  }

  private forgetValue(): void {
    this.open = [];
    this.parts = [];
    this.length = 0;
    this.listsTried = 0;
    this.lastListTried = undefined;
    this.isSeeking = false;
    this.isRefused = false;
  }

  /** Keeps the start of a value that goes on in the next chunk. */
  private carryOver(bytes: Buffer): void {
    if (this.isRefused) return;
    this.parts.push(bytes);
    this.length += bytes.length;
    const isResponse = this.parts.length === 1 && responseStart.test(bytes.toString("latin1", 0, 1024));
    if (this.canSeek && (isResponse || this.length > maxEventBytes)) this.seekFromStart();
    else if (this.length > maxEventBytes) this.refuse();
  }

  private seekFromStart(): void {
    const { parts } = this;
    this.forgetValue();
    this.isSeeking = true;
    this.isInString = false;
    this.isEscaped = false;
    this.line = this.firstLine;
    for (const part of parts) this.write(part);
  }

  private refuse(): void {
    const list = this.open.includes(openArray) ? this.lastListTried : undefined;
    const hint = list ? `. If its list ${list} holds the events, read them with --events-at ${list}` : "";
    this.sink.problem(tooLong + hint, this.firstLine);
    this.parts = [];
    this.isSeeking = false;
    this.isRefused = true;
  }

  private finish(last: Buffer): void {
    const { isRefused, canSeek, firstLine: line } = this;
    const bytes = Buffer.concat([...this.parts, last]);
    this.forgetValue();
    if (isRefused) return;
    const text = bytes.length > maxEventBytes ? undefined : this.sink.decode(bytes);
    const fault = text === undefined ? undefined : this.tryRecord(text, line);
    if (text !== undefined && fault === undefined) return;
    const start = { line, depth: this.depth + this.lists.length };
    if (canSeek && readDamagedEnvelope(bytes, fault, { ...this.sink, ...this.receiver }, start)) return;
    this.sink.problem(fault ?? tooLong, line);
    // A line that was cut short can have swallowed the whole event on the next.
    for (const [offset, later] of (text ?? "").split("\n").entries())
      if (offset > 0 && later.startsWith("{")) this.tryRecord(later.replace(/,\s*$/, ""), line + offset);
  }

  /** Gives what is wrong with the text, if anything. */
  private tryRecord(text: string, line: number): string | undefined {
    let value;
    try {
      value = parseJson(text);
    } catch (error) {
      const reason = /:\s*"""/.test(text)
        ? `it has the """ strings of Kibana's console, so fetch it with another client`
        : (error as Error).message;
      return `This is not JSON: ${reason}`;
    }
    this.receiver.record(value, line);
    return undefined;
  }
}

/**
 * Reads the sound events of an object that could not be parsed whole, if it is an envelope. If not, it gives false and
 * has said nothing. `fault` is reported unless an item proves to be the cause.
 */
export function readDamagedEnvelope(bytes: Buffer, fault: string | undefined, sink: RecordSink, start: Start): boolean {
  if (bytes[0] !== openObject || !bytes.includes(openArray)) return false;
  let isEnvelope = false;
  let isExplained = false;
  const quietUntilOpen: RecordSink = {
    ...sink,
    record(value, line) {
      if (isEnvelope) sink.record(value, line);
    },
    problem(message, line) {
      if (isEnvelope) sink.problem(message, line);
      isExplained = isEnvelope;
    },
    openList(head, path) {
      const receiver = sink.openList(head, path);
      isEnvelope ||= receiver !== undefined;
      return receiver;
    },
  };
  const splitter = new Splitter(quietUntilOpen, { ...start, depth: (start.depth ?? 0) + 1, isSeeking: true });
  splitter.write(bytes);
  splitter.end();
  if (isEnvelope && !isExplained && fault !== undefined) sink.problem(fault, start.line ?? 1);
  return isEnvelope;
}

/** Reads a JSON array of events, objects one after another, or envelopes of any size. */
export async function readJsonValues(chunks: Chunks, sink: RecordSink): Promise<void> {
  const splitter = new Splitter(sink);
  for await (const chunk of chunks) {
    splitter.write(chunk);
    await sink.pause();
  }
  splitter.end();
}
