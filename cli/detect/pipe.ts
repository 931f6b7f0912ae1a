import type { Detector, DetectorOptions, DetectorStats, GeneratedModule, Match } from "../../compiler/index.ts";
import { type EventHandlers, readLive, type ReadOptions, scanEvents } from "../../files/index.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import { hasElapse } from "../built-module.ts";
import { counted } from "../output/messages.ts";

export const pipeLatenessMs = 5000;

interface PipeHandlers extends ReadOptions, Pick<EventHandlers, "onProblem" | "onWarning" | "onFailure"> {
  /** Called whenever matches may have come. Reading waits for it, and that time is not silence. */
  flush(): Promise<void>;
  stop: AbortSignal;
}

export interface PipeOutcome {
  stats: DetectorStats;
  /** After a stop, the matches that were dropped because their `![..]` window was open. */
  openWindows?: number;
}

type LiveDetector = Pick<Detector, "push" | "elapse" | "end" | "stop" | "stats">;

/** Stands in for `elapse` and `stop` in a module that was built before they existed. */
function olderDetector(module: GeneratedModule, options: DetectorOptions, warn: (text: string) => void): LiveDetector {
  const sequences = new Set(module.rules.filter(({ kind }) => kind === "sequence").map(({ id }) => id));
  if (sequences.size > 0)
    warn("An older eqlc built this module: it has one clock for all hosts, which stands still in silence. Rebuild it");
  // Such a module does not tell whether a count is of a sequence that ends in ![..].
  const mayRestOnOpenWindow = ({ rule, kind, events }: Match): boolean =>
    sequences.has(rule) && (kind === "count" || events.at(-1) === null);
  let isStopping = false;
  let withheld = 0;
  let withheldCounts = 0;
  // No lateness by default, as nothing would release the waiting events of an input that falls quiet.
  const detector = module.createDetector({
    ...options,
    onMatch(match) {
      if (!isStopping || !mayRestOnOpenWindow(match)) options.onMatch(match);
      else if (match.kind === "count") withheldCounts++;
      else withheld++;
    },
  });
  return {
    push: detector.push,
    elapse() {},
    end: detector.end,
    stop() {
      isStopping = true;
      detector.end();
      if (withheldCounts > 0)
        warn(`Left out ${counted(withheldCounts, "count")} of sequences, which may include open ![..] windows`);
      return withheld;
    },
    stats: () => ({ ...detector.stats(), matches: detector.stats().matches - withheld - withheldCounts }),
  };
}

/** Follows standard input as a live stream, until it ends or is stopped. */
export async function detectInPipe(
  module: GeneratedModule,
  options: DetectorOptions,
  { onProblem, onWarning, flush, stop, ...reading }: PipeHandlers,
): Promise<PipeOutcome> {
  const detector = hasElapse(module)
    ? module.createDetector({ ...options, maxLateness: options.maxLateness ?? pipeLatenessMs })
    : olderDetector(module, options, onWarning);
  // From the first event on, so that results do not depend on when the input first runs dry.
  detector.elapse(0);
  async function onSilence(ms: number): Promise<void> {
    detector.elapse(ms);
    await flush();
  }
  await scanEvents(["-"], descriptionOf(module), {
    ...reading,
    isLive: true,
    onEvent: detector.push,
    onProblem,
    onWarning,
    onChunk: flush,
    readStdin: () => readLive(process.stdin, { onSilence, stop }),
  });
  // The writer may go on after input that cannot be read.
  process.stdin.destroy();
  if (stop.aborted) {
    const openWindows = detector.stop();
    return { stats: detector.stats(), openWindows };
  }
  detector.end();
  return { stats: detector.stats() };
}
