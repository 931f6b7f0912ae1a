import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, createReadStream, openSync, readSync, statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import type { Encoding } from "iconv-lite";
import { detectEncoding, iconv } from "../text/decode.ts";
import { refuseBinary } from "./refusals.ts";

export type Chunks = AsyncIterable<Buffer>;

/** Small enough that a chunk's text is an ordinary young object; larger ones each get fresh pages from the system. */
export const chunkSize = 64 * 1024;

const gzipMark = Buffer.from([0x1f, 0x8b]);
const lastAsciiByte = 0x7f;

/** Ends an input early. Unlike at its true end, an event that has only partly come is not read. */
export class InputStopped extends Error {}

interface Peeked {
  start: Buffer;
  chunks: Chunks;
}

/** Reads until `isEnough` or the end, and gives that start together with the whole input. */
export async function peek(chunks: Chunks, isEnough: (start: Buffer) => boolean): Promise<Peeked> {
  const iterator = chunks[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  let stopped: InputStopped | undefined;
  try {
    while (!isEnough(start)) {
      const next = await iterator.next();
      if (next.done) break;
      start = Buffer.concat([start, next.value]);
    }
  } catch (error) {
    if (!(error instanceof InputStopped)) throw error;
    stopped = error;
  }
  async function* all(): Chunks {
    yield start;
    if (stopped) throw stopped;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { start, chunks: all() };
}

/** Unlike a stream's own iterator, gives what was decompressed before a fault, and only then the fault. */
async function* gunzip(chunks: Chunks): Chunks {
  const output: Buffer[] = [];
  const unzip = createGunzip({ chunkSize }).on("data", (data) => output.push(data));
  let fault: Error | undefined;
  let wake = (): void => {};
  unzip.on("error", (error) => (fault = error)).on("close", () => wake());
  const until = (start: (done: () => void) => unknown): Promise<void> =>
    new Promise((resolve) => {
      if (unzip.closed) return resolve();
      wake = resolve;
      start(resolve);
    });
  for await (const chunk of chunks) {
    // Data can grow a thousandfold, so little goes in at a time.
    for (let at = 0; at < chunk.length && !unzip.destroyed; at += chunkSize / 8) {
      await until((done) => unzip.write(chunk.subarray(at, at + chunkSize / 8), done));
      yield* output.splice(0);
    }
  }
  await until(() => unzip.end());
  yield* output;
  if (fault) throw new Error(`its gzip data is damaged or cut short (${fault.message})`);
}

async function* transcode(chunks: Chunks, encoding: string): Chunks {
  const decoder = iconv().getDecoder(encoding as Encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? "");
}

/** Calls back if the first text beyond ASCII is valid UTF-8, which text in a code page hardly ever is. */
async function* noticingUtf8(chunks: Chunks, onUtf8: () => void): Chunks {
  let isSettled = false;
  for await (const chunk of chunks) {
    if (!isSettled && !isAscii(chunk)) {
      // The end of a chunk may cut a character in two.
      const whole = chunk.subarray(0, chunk.findLastIndex((byte) => byte <= lastAsciiByte) + 1);
      isSettled = true;
      if (!isAscii(whole) && isUtf8(whole)) onUtf8();
    }
    yield chunk;
  }
}

async function* withoutFirst(chunks: Chunks, count: number): Chunks {
  for await (const chunk of chunks) {
    yield chunk.subarray(count);
    count = Math.max(count - chunk.length, 0);
  }
}

/** Reads from the descriptor's own offset. */
export async function* readOpenFile(file: number): Chunks {
  for (;;) {
    const chunk = Buffer.allocUnsafe(chunkSize);
    // Waiting on the thread pool for each chunk takes longer than reading it.
    const length = readSync(file, chunk);
    if (length === 0) return;
    yield chunk.subarray(0, length);
    // Signals, timers and a closed output are only noticed between turns.
    await nextTurn();
  }
}

async function* readRegularFile(path: string): Chunks {
  const file = openSync(path, "r");
  try {
    yield* readOpenFile(file);
  } finally {
    closeSync(file);
  }
}

/** Its `return` closes the file. */
export async function* readPathChunks(path: string): AsyncGenerator<Buffer, void> {
  yield* statSync(path).isFile() ? readRegularFile(path) : createReadStream(path, { highWaterMark: chunkSize });
}

interface ByteOptions {
  encoding?: string;
  onRead(bytes: number): void;
  onWarning(message: string): void;
}

/** The bytes of an input: unzipped, without a byte-order mark, and in a narrow encoding. */
export async function openBytes(input: Chunks, { encoding, onRead, onWarning }: ByteOptions): Promise<Chunks> {
  async function* read(): Chunks {
    for await (const chunk of input) {
      onRead(chunk.length);
      yield chunk;
    }
  }
  const hasMark = (start: Buffer): boolean => start.length >= 4 || start.includes("}\n");
  const raw = await peek(read(), hasMark);
  const isZipped = raw.start.subarray(0, gzipMark.length).equals(gzipMark);
  const { start, chunks } = isZipped ? await peek(gunzip(raw.chunks), hasMark) : raw;
  refuseBinary(start);
  const detected = detectEncoding(start);
  if (detected !== "utf8") return transcode(chunks, detected);
  if (start.toString("utf8", 0, 3) === "\ufeff") return withoutFirst(chunks, 3);
  if (encoding === undefined) return chunks;
  if (/^(?:utf-?8|(?:cp)?65001)$/i.test(encoding)) return transcode(chunks, "utf8");
  const warn = (): void => onWarning(`It seems to be UTF-8, but is read as ${encoding}, as --encoding says`);
  return transcode(noticingUtf8(chunks, warn), encoding);
}
