import type { JsonRecord } from "../../compiler/basics/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { timestampPathOf } from "../../runtime/search/order.ts";
import { decodeNarrow } from "../text/decode.ts";
import { type Chunks, InputStopped, openBytes, readPathChunks } from "./bytes.ts";
import { createDater } from "./dater.ts";
import { type Sighted, watchFields } from "./field-watch.ts";
import { readRecords } from "./format.ts";
import type { LayoutParser } from "./layouts/index.ts";
import { readNdjson } from "./ndjson.ts";
import type { ReadOptions } from "./options.ts";
import { type Part, readRange } from "./parts.ts";
import { createSieve, type Sought } from "./sieve.ts";
import type { Line, RecordSink } from "./sink.ts";
import { createUnwrapper } from "./unwrap.ts";

/** What a reader needs besides the means to report. */
export interface ReadControl {
  signal?: AbortSignal;
  /** Gives the bytes of "-", in the place of `process.stdin`. */
  readStdin?(): Chunks;
  /** The input may never end, so no event waits for later ones to show the order of day and month. */
  isLive?: boolean;
  /** Leaves out the warnings that no event has a category, a time or a key. */
  mayLackFields?: boolean;
}

export interface PartHandlers extends ReadControl {
  /** `number` counts the part's events from 1. `line` is given if the event is that line, unchanged. */
  onEvent(event: JsonRecord, id: string | undefined, number: number, line?: Line): void;
  onProblem(message: string, line: number): void;
  onWarning(message: string): void;
  /** Is told of the first word that was not UTF-8. */
  onGuess(word: string): void;
  onRead(bytes: number): void;
  /** Called between chunks of input; reading waits for it. */
  onChunk(): Promise<void> | void;
  /** With this, lines that no rule can want are counted and not parsed. */
  sieving?: { sought: Sought; countsUntimed: boolean; wantsAllEvents(): boolean };
  /** Gives a parser while `onEvent` keeps no part of its event. */
  lender?(): LayoutParser | undefined;
}

export interface PartReader {
  /** Throws if the file cannot be read on. */
  read(): Promise<void>;
  /** What was found so far. */
  summary(): { lines: number; skipped: number; sighted: Sighted };
}

export function createPartReader(
  { path, range }: Part,
  description: Description,
  options: ReadOptions & PartHandlers,
): PartReader {
  const { onEvent, onProblem, onWarning, onRead, signal, encoding, eventsAt, sieving, lender } = options;
  const { onChunk, isLive, readStdin = () => process.stdin } = options;
  const timestamp = timestampPathOf(description);
  const watch = watchFields(description, !options.mayLackFields);
  const lastLine: Line = { number: 0, position: 0, length: 0, readText: () => "", value: undefined };
  const dater = createDater(description, options.dateOrder, onProblem, (event, id) => {
    watch.see(event);
    onEvent(event, id, eventCount(), event === lastLine.value ? lastLine : undefined);
  });
  const unwrapper = createUnwrapper({ timestamp, eventsAt, onEvent: dater.add, onProblem });
  const sieve =
    sieving &&
    createSieve({
      sought: sieving.sought,
      timeKey: sieving.countsUntimed ? `${timestamp.at(-1)}` : undefined,
      awaitedKeys: () => (sieving.wantsAllEvents() || dater.hasLocalDates() ? undefined : watch.awaitedKeys()),
    });
  const eventCount = (): number => watch.sighted.count + (sieve?.skipped ?? 0);

  let hasGuessed = false;
  function onGuess(word: string): void {
    if (!hasGuessed) options.onGuess(word);
    hasGuessed = true;
  }

  const sink: RecordSink = {
    record: unwrapper.receiver.record,
    openList: unwrapper.receiver.openList,
    problem: onProblem,
    warning: onWarning,
    decode: (bytes) => decodeNarrow(bytes, onGuess),
    async pause() {
      if (isLive) dater.release();
      await onChunk();
      signal?.throwIfAborted();
    },
    sieve,
    // The dater may hold events with local dates. What passes a sieve at work is too little to learn layouts for.
    lender: () => (dater.hasLocalDates() || sieve?.isAtWork() ? undefined : lender?.()),
    lastLine,
  };

  async function readWholeFile(): Promise<void> {
    const file = path === "-" ? undefined : readPathChunks(path);
    try {
      const chunks = await openBytes(file ?? readStdin(), { encoding, onRead, onWarning });
      await readRecords(path, chunks, sink, { timeField: timestamp.join("."), fieldTypes: options.fieldTypes });
    } finally {
      await file?.return();
    }
  }

  return {
    async read() {
      try {
        await (range ? readNdjson(readRange(path, range, onRead), sink) : readWholeFile());
      } catch (error) {
        if (!(error instanceof InputStopped)) throw error;
      } finally {
        if (!signal?.aborted) dater.release();
      }
    },
    summary: () => ({
      lines: lastLine.number,
      skipped: sieve?.skipped ?? 0,
      sighted: { ...watch.sighted, count: eventCount(), hasNamedList: unwrapper.hasNamedList() },
    }),
  };
}
