import { statSync } from "node:fs";
import type { Description } from "../../runtime/detector/description.ts";
import { timestampPathOf } from "../../runtime/search/order.ts";
import { filesBelow, reasonOf } from "../folders/walk.ts";
import { decodeNarrow, guessWarning } from "../text/decode.ts";
import { type Chunks, InputStopped, openBytes, readPathChunks } from "./bytes.ts";
import { createDater } from "./dater.ts";
import { watchFields } from "./field-watch.ts";
import { readRecords } from "./format.ts";
import type { ReadOptions } from "./options.ts";
import { howToConvertEventLogs } from "./refusals.ts";
import { createUnwrapper } from "./unwrap.ts";

export type { ReadOptions };

export interface EventHandlers {
  /** `id` is the `_id` that the file gives the event. */
  onEvent(event: Record<string, unknown>, id: string | undefined, path: string): void;
  /** Reading goes on after a problem. */
  onProblem(message: string): void;
  onWarning(message: string): void;
  /** Called between chunks of input; reading waits for it. */
  onChunk?(bytesRead: number): Promise<void> | void;
  signal?: AbortSignal;
  /** Gives the bytes of "-", in the place of `process.stdin`. */
  readStdin?(): Chunks;
  /** The input may never end, so no event waits for later ones to show the order of day and month. */
  isLive?: boolean;
  /** Leaves out the warnings that no event has a category, a time or a key. */
  mayLackFields?: boolean;
}

export const eventFileExtensions = /(?:\.(?:ndjson|jsonl?|[ct]sv|log)(?:\.\d+)?(?:\.gz)?|\.gz)$/i;

const firstOf = (names: string[]): string => (names.length > 1 ? `${names[0]} and ${names.length - 1} more` : names[0]);

/** Replaces each folder by the event files below it. */
export function eventFilesOf(
  paths: string[],
  { onProblem, onWarning }: Pick<EventHandlers, "onProblem" | "onWarning">,
): string[] {
  return paths.flatMap((path) => {
    try {
      if (path === "-" || !statSync(path).isDirectory()) return [path];
      const all = filesBelow(path);
      const others = all.filter((file) => !eventFileExtensions.test(file));
      const hint = others.some((file) => /\.(?:evtx|xml)$/i.test(file)) ? `. ${howToConvertEventLogs}` : "";
      if (others.length === all.length)
        throw new Error(`it holds no .ndjson, .jsonl, .json, .csv, .tsv, .log or .gz file${hint}`);
      if (others.length > 0) onWarning(`Passed over ${firstOf(others)}, not named as event files are${hint}`);
      return all.filter((file) => eventFileExtensions.test(file));
    } catch (error) {
      onProblem(`Cannot read ${path}: ${reasonOf(error)}`);
      return [];
    }
  });
}

const nameOf = (path: string): string => (path === "-" ? "<stdin>" : path);

/** Gives the warnings that hold for the file as a whole. */
async function readFile(
  path: string,
  description: Description,
  options: ReadOptions & EventHandlers,
  progress: { bytesRead: number },
): Promise<string[]> {
  const { onEvent, onChunk, signal, encoding, eventsAt, readStdin = () => process.stdin } = options;
  const timestamp = timestampPathOf(description);
  const problem = (message: string, line: number): void => options.onProblem(`${nameOf(path)}:${line}: ${message}`);
  const warning = (message: string): void => options.onWarning(`${nameOf(path)}: ${message}`);
  const watch = watchFields(description, !options.mayLackFields);
  const dater = createDater(description, options.dateOrder, problem, (event, id) => {
    watch.see(event);
    onEvent(event, id, path);
  });
  const unwrapper = createUnwrapper({ timestamp, eventsAt, onEvent: dater.add, onProblem: problem });
  let hasGuessed = false;
  function onGuess(word: string): void {
    if (!hasGuessed) warning(guessWarning(word));
    hasGuessed = true;
  }
  async function pause(): Promise<void> {
    if (options.isLive) dater.release();
    await onChunk?.(progress.bytesRead);
    signal?.throwIfAborted();
  }
  const file = path === "-" ? undefined : readPathChunks(path);
  try {
    const input = file ?? readStdin();
    const onRead = (bytes: number): number => (progress.bytesRead += bytes);
    await readRecords(
      path,
      await openBytes(input, { encoding, onRead, onWarning: warning }),
      { ...unwrapper.receiver, problem, warning, pause, decode: (bytes) => decodeNarrow(bytes, onGuess) },
      { timeField: timestamp.join("."), fieldTypes: options.fieldTypes },
    );
  } catch (error) {
    if (!(error instanceof InputStopped)) throw error;
  } finally {
    await file?.return();
    if (!signal?.aborted) dater.release();
  }
  return [...unwrapper.warnings(), ...watch.warnings()];
}

/** Calls back with the events of files and folders in any format, or of standard input for "-". */
export async function scanEvents(
  paths: string[],
  description: Description,
  options: ReadOptions & EventHandlers,
): Promise<void> {
  const filesByWarning = new Map<string, string[]>();
  const progress = { bytesRead: 0 };
  for (const path of eventFilesOf(paths, options)) {
    try {
      for (const warning of await readFile(path, description, options, progress)) {
        const names = filesByWarning.get(warning) ?? [];
        names.push(nameOf(path));
        filesByWarning.set(warning, names);
      }
    } catch (error) {
      if (options.signal?.aborted) return;
      options.onProblem(`Cannot read ${nameOf(path)}: ${reasonOf(error)}`);
    }
  }
  for (const [warning, names] of filesByWarning) options.onWarning(`${firstOf(names)}: ${warning}`);
}
