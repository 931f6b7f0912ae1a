import { statSync } from "node:fs";
import type { Description } from "../../runtime/detector/description.ts";
import { filesBelow, reasonOf } from "../folders/walk.ts";
import { guessWarning } from "../text/decode.ts";
import { createFileNotes, firstOf, type Reporters } from "./file-notes.ts";
import type { ReadOptions } from "./options.ts";
import { createPartReader, type ReadControl } from "./read-part.ts";
import { howToConvertEventLogs } from "./refusals.ts";

export type { ReadOptions };

export interface EventHandlers extends Reporters, ReadControl {
  /** `id` is the `_id` that the file gives the event. */
  onEvent(event: Record<string, unknown>, id: string | undefined, path: string): void;
  /** Called between chunks of input; reading waits for it. */
  onChunk?(): Promise<void> | void;
}

export const eventFileExtensions = /(?:\.(?:ndjson|jsonl?|[ct]sv|log)(?:\.\d+)?(?:\.gz)?|\.gz)$/i;

/** Replaces each folder by the event files below it. */
export function eventFilesOf(paths: string[], { onProblem, onWarning }: Reporters): string[] {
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

/** Calls back with the events of files and folders in any format, or of standard input for "-". */
export async function scanEvents(
  paths: string[],
  description: Description,
  options: ReadOptions & EventHandlers,
): Promise<void> {
  const notes = createFileNotes(description, options);
  for (const path of eventFilesOf(paths, options)) {
    const reader = createPartReader({ path, isContinued: false }, description, {
      ...options,
      onEvent: (event, id) => options.onEvent(event, id, path),
      onProblem: (message, line) => notes.problem(path, message, line),
      onWarning: (message) => notes.warning(path, message),
      onGuess: (word) => notes.warning(path, guessWarning(word)),
      onRead() {},
      onChunk: () => options.onChunk?.(),
    });
    try {
      await reader.read();
      notes.close(path, reader.summary().sighted);
    } catch (error) {
      if (options.signal?.aborted) return;
      notes.failure(path, reasonOf(error));
    }
  }
  notes.end();
}
