import { constants } from "node:os";
import { outputWritten } from "./output/stdout.ts";

const stopSignals = ["SIGINT", "SIGTERM"] as const;

/** `timeout` and `npx` can deliver one signal twice: to the process, and to its group. */
const echoMs = 250;

/**
 * Runs work that SIGINT and SIGTERM ask to finish early. The process then ends by that signal, so that a shell or a
 * supervisor sees why. A second signal ends it at once.
 */
export async function untilSignal(work: (stop: AbortSignal) => Promise<void>): Promise<void> {
  const stopping = new AbortController();
  let received: NodeJS.Signals | undefined;
  function stopListening(): void {
    for (const signal of stopSignals) process.off(signal, onSignal);
  }
  function onSignal(signal: NodeJS.Signals): void {
    if (received) return;
    received = signal;
    // For when the signal cannot end the process: the reader of the output has left first, or this is process 1.
    process.exitCode = 128 + constants.signals[signal];
    setTimeout(stopListening, echoMs).unref();
    stopping.abort();
  }

  for (const signal of stopSignals) process.on(signal, onSignal);
  try {
    await work(stopping.signal);
    await outputWritten();
  } finally {
    stopListening();
  }
  if (received) process.kill(process.pid, received);
}
