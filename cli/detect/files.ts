import { statSync } from "node:fs";
import type { DetectorOptions, DetectorStats, GeneratedModule } from "../../compiler/index.ts";
import { createTieTurner, type EventHandlers, type ReadOptions, scanEvents } from "../../files/index.ts";
import { comparePositions, descriptionOf, type Position, positionOf } from "../../runtime/search/order.ts";
import type { Match } from "../../runtime/types.ts";

type Handlers = ReadOptions & Omit<EventHandlers, "onEvent">;

type Detect = (
  module: GeneratedModule,
  paths: string[],
  options: DetectorOptions,
  handlers: Handlers,
) => Promise<DetectorStats>;

/** How much of the input an earlier reading has reported on. */
interface Reported {
  events: number;
  problems: number;
}

const detectInOrderRead: Detect = async (module, paths, options, handlers) => {
  const detector = module.createDetector(options);
  await scanEvents(paths, descriptionOf(module), { ...handlers, onEvent: detector.push });
  detector.end();
  return detector.stats();
};

function rulesWithState(module: GeneratedModule): Set<string> {
  const { remembering = [] } = descriptionOf(module);
  return new Set(
    module.rules.filter(({ kind }, index) => kind !== "event" || remembering.includes(index)).map(({ id }) => id),
  );
}

/** Streams the files in the hope that they are sorted. At the first event out of order, gives how far it got instead. */
async function detectIfSorted(
  ...[module, paths, options, handlers]: Parameters<Detect>
): Promise<{ stats: DetectorStats } | Reported> {
  const description = descriptionOf(module);
  const withState = rulesWithState(module);
  // Matches that depend on order stand only if the whole input proves to be sorted.
  const provisional: Match[] = [];
  const warnings: string[] = [];
  const reported = { events: 0, problems: 0 };
  const disorder = new AbortController();
  let latest: Position | undefined;
  const detector = module.createDetector({
    ...options,
    maxLateness: 0,
    onMatch(match) {
      if (withState.has(match.rule)) provisional.push(match);
      else options.onMatch(match);
    },
  });
  await scanEvents(paths, description, {
    ...handlers,
    signal: disorder.signal,
    onWarning: (warning) => warnings.push(warning),
    onEvent(event) {
      const position = positionOf(description, event, 0);
      if (latest && position.time && comparePositions(latest, position) > 0) disorder.abort();
      // In a sorted input, the time of one host is that of all.
      if (position.time && position.time.ms !== latest?.time?.ms && !disorder.signal.aborted)
        detector.advance(position.time.ms);
      if (position.time) latest = position;
      reported.events++;
      detector.push(event);
    },
    onProblem(message) {
      reported.problems++;
      handlers.onProblem(message);
    },
  });
  if (disorder.signal.aborted) return reported;
  detector.end();
  for (const match of provisional) options.onMatch(match);
  for (const warning of warnings) handlers.onWarning(warning);
  return { stats: detector.stats() };
}

/** The detector holds the events that its stages want, and puts them in order at the end. */
async function detectInAnyOrder(
  reported: Reported,
  ...[module, paths, options, handlers]: Parameters<Detect>
): Promise<DetectorStats> {
  const withState = rulesWithState(module);
  const turner = createTieTurner(descriptionOf(module));
  const seen = { events: 0, problems: 0 };
  let isReported = false;
  const detector = module.createDetector({
    ...options,
    maxLateness: Infinity,
    maxSilence: Infinity,
    onMatch(match) {
      if (!isReported || withState.has(match.rule)) options.onMatch(match);
    },
  });
  await scanEvents(paths, descriptionOf(module), {
    ...handlers,
    onEvent(event, _, file) {
      seen.events++;
      const number = seen.events;
      turner.add(event, file, () => {
        isReported = number <= reported.events;
        detector.push(event);
      });
    },
    onProblem(message) {
      seen.problems++;
      if (seen.problems > reported.problems) handlers.onProblem(message);
    },
  });
  turner.end();
  detector.end();
  return detector.stats();
}

/** Gives the matches of the files' events as if they were sorted. A `readStdin` must be able to read twice. */
export const detectInFiles: Detect = async (module, paths, options, handlers) => {
  if (module.matches) return detectInOrderRead(module, paths, options, handlers);
  const canBeReadTwice = (path: string): boolean =>
    path === "-" ? !!handlers.readStdin : !!statSync(path, { throwIfNoEntry: false })?.isFile();
  const outcome = paths.every(canBeReadTwice)
    ? await detectIfSorted(module, paths, options, handlers)
    : { events: 0, problems: 0 };
  return "stats" in outcome ? outcome.stats : detectInAnyOrder(outcome, module, paths, options, handlers);
};
