import { isRecord, reasonOf } from "../../compiler/tooling.ts";
import { openBytes } from "./bytes.ts";
import { readNdjson } from "./ndjson.ts";

export interface EventHandlers {
  onEvent(event: Record<string, unknown>): void;
  /** Reading goes on after a problem. */
  onProblem(message: string): void;
  /** Called between chunks of input; reading waits for it. */
  onChunk?(bytesRead: number): Promise<void> | void;
  signal?: AbortSignal;
}

export async function readEvents(
  paths: string[],
  { onEvent, onProblem, onChunk, signal }: EventHandlers,
): Promise<void> {
  let bytesRead = 0;
  for (const path of paths) {
    const name = path === "-" ? "<stdin>" : path;
    const problem = (message: string, line: number): void => onProblem(`${name}:${line}: ${message}`);
    try {
      await readNdjson(await openBytes(path, (bytes) => (bytesRead += bytes)), {
        record: (value, line) => (isRecord(value) ? onEvent(value) : problem("An event must be a JSON object", line)),
        problem,
        async pause() {
          await onChunk?.(bytesRead);
          signal?.throwIfAborted();
        },
      });
    } catch (error) {
      if (signal?.aborted) return;
      onProblem(`Cannot read ${name}: ${reasonOf(error)}`);
    }
  }
}
