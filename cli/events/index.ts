import { statSync } from "node:fs";
import { filesBelow, reasonOf } from "../../compiler/tooling.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { type Chunks, InputStopped, openBytes, readPathChunks } from "./bytes.ts";
import { watchFields } from "./field-watch.ts";
import { readRecords } from "./format.ts";
import { withReadableTime } from "./times.ts";
import { createUnwrapper } from "./unwrap.ts";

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
      if (others.length === all.length)
        throw new Error("it holds no .ndjson, .jsonl, .json, .csv, .tsv, .log or .gz file");
      if (others.length > 0) onWarning(`Passed over ${firstOf(others)}, not named as event files are`);
      return all.filter((file) => eventFileExtensions.test(file));
    } catch (error) {
      onProblem(`Cannot read ${path}: ${reasonOf(error)}`);
      return [];
    }
  });
}

/** Reads files and folders of events in any format, or standard input for "-". */
export async function readEvents(paths: string[], description: Description, handlers: EventHandlers): Promise<void> {
  const { onEvent, onProblem, onWarning, onChunk, signal, readStdin = () => process.stdin } = handlers;
  const filesByWarning = new Map<string, string[]>();
  let bytesRead = 0;
  for (const path of eventFilesOf(paths, handlers)) {
    const name = path === "-" ? "<stdin>" : path;
    const problem = (message: string, line: number): void => onProblem(`${name}:${line}: ${message}`);
    const watch = watchFields(description);
    const record = createUnwrapper(
      description.timestamp ?? ["@timestamp"],
      (written, id) => {
        const event = withReadableTime(written, description);
        watch.see(event);
        onEvent(event, id, path);
      },
      problem,
    );
    try {
      const input = path === "-" ? readStdin() : readPathChunks(path);
      await readRecords(path, await openBytes(input, (bytes) => (bytesRead += bytes)), {
        record,
        problem,
        warning: (message) => onWarning(`${name}: ${message}`),
        async pause() {
          await onChunk?.(bytesRead);
          signal?.throwIfAborted();
        },
      });
    } catch (error) {
      if (signal?.aborted) return;
      if (!(error instanceof InputStopped)) {
        onProblem(`Cannot read ${name}: ${reasonOf(error)}`);
        continue;
      }
    }
    for (const warning of watch.warnings()) {
      const names = filesByWarning.get(warning) ?? [];
      names.push(name);
      filesByWarning.set(warning, names);
    }
  }
  for (const [warning, names] of filesByWarning) onWarning(`${firstOf(names)}: ${warning}`);
}
