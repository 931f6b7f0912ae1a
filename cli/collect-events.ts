import { type ReadOptions, scanEvents } from "../files/index.ts";
import type { Description } from "../runtime/detector/description.ts";
import { Failure } from "./failure.ts";
import { counted, note, reportBadInput, warn } from "./output/messages.ts";

/** Holds the first `most` events in memory. */
export async function collectEvents(
  paths: string[],
  description: Description,
  most: number,
  options: ReadOptions,
): Promise<unknown[]> {
  const events: unknown[] = [];
  const enough = new AbortController();
  await scanEvents(paths, description, {
    ...options,
    onEvent(event) {
      if (events.length < most) events.push(event);
      else enough.abort();
    },
    onProblem: reportBadInput,
    onWarning: warn,
    signal: enough.signal,
  });
  if (events.length === 0) throw new Failure("There are no events");
  if (enough.signal.aborted) note(`Using the first ${counted(most, "event")}`);
  return events;
}
