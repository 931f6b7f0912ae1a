import { setTimeout as sleep } from "node:timers/promises";
import { type Chunks, InputStopped } from "./bytes.ts";

const waitMs = 100;
/** A longer wait has overrun its timer so far that the process must have been suspended, unable to read. */
const longestWaitMs = 3 * waitMs;
/** The short waits of a busy input are added up to this much, and reported together. */
const leastSilenceMs = 50;
/** Ctrl-C also ends the program that writes to the pipe, and the end of the input can be noticed before the signal. */
const signalDelayMs = 50;

export interface LiveHandlers {
  /** The input was empty for this long, and all that came before has been taken. Reading waits for the call. */
  onSilence(ms: number): Promise<void>;
  /** Ends the reading with `InputStopped`. */
  stop: AbortSignal;
}

/** Passes on the chunks of a stream that may never end, and reports the time spent waiting for them. */
export async function* readLive(input: Chunks, { onSilence, stop }: LiveHandlers): Chunks {
  const iterator = input[Symbol.asyncIterator]();
  let silentMs = 0;
  let wake = (): void => {};
  stop.addEventListener("abort", () => wake());

  async function wait(): Promise<void> {
    // The event loop is idle only while there is nothing to read, so the time of working off a backlog is left out.
    const before = performance.eventLoopUtilization();
    const timer = setTimeout(() => wake(), waitMs);
    await new Promise<void>((resolve) => (wake = resolve));
    clearTimeout(timer);
    const { idle } = performance.eventLoopUtilization(before);
    if (idle <= longestWaitMs) silentMs += idle;
  }

  async function nextChunk(): Promise<Buffer | undefined> {
    let hasCome = false;
    function onCome(): void {
      hasCome = true;
      wake();
    }
    const next = iterator.next();
    next.then(onCome, onCome);
    while (!hasCome) {
      if (stop.aborted) return undefined;
      await wait();
      if (silentMs < leastSilenceMs) continue;
      await onSilence(silentMs);
      silentMs = 0;
    }
    return (await next).value;
  }

  for (let chunk = await nextChunk(); chunk; chunk = await nextChunk()) yield chunk;
  if (!stop.aborted) await sleep(signalDelayMs);
  if (stop.aborted) throw new InputStopped();
}
