import { statSync } from "node:fs";
import type { DetectorOptions, DetectorStats, GeneratedModule } from "../compiler/index.ts";
import { comparePositions, descriptionOf, type Position, positionOf } from "../runtime/search/order.ts";
import type { Match } from "../runtime/types.ts";
import { type EventHandlers, readEvents } from "./events/index.ts";

type Handlers = Omit<EventHandlers, "onEvent">;

export async function detectInStream(
  module: GeneratedModule,
  paths: string[],
  options: DetectorOptions,
  handlers: Handlers,
): Promise<DetectorStats> {
  const detector = module.createDetector(options);
  await readEvents(paths, descriptionOf(module), { ...handlers, onEvent: detector.push });
  detector.end();
  return detector.stats();
}

function canBeReadTwice(path: string): boolean {
  return path !== "-" && !!statSync(path, { throwIfNoEntry: false })?.isFile();
}

/** Passes on only the calls after the first `count`. */
function skipping<T>(count: number, pass: (value: T) => void): (value: T) => void {
  return (value) => void (count-- > 0 || pass(value));
}

/**
 * Gives the matches of the files' events as if they were sorted. Most files are, and are then streamed. At the first
 * event out of order they are read again, by a detector that holds what its stages want until the end.
 */
export async function detectInFiles(
  module: GeneratedModule,
  paths: string[],
  options: DetectorOptions,
  handlers: Handlers,
): Promise<DetectorStats> {
  const sorting = { ...options, maxLateness: Infinity };
  if (module.matches || !paths.every(canBeReadTwice)) return detectInStream(module, paths, sorting, handlers);

  const description = descriptionOf(module);
  const withState = new Set(
    module.rules
      .filter(({ kind }, index) => kind !== "event" || description.remembering?.includes(index))
      .map(({ id }) => id),
  );
  // Matches that depend on order stand only if the whole input proves to be sorted.
  const provisional: Match[] = [];
  const reported = { matches: 0, problems: 0 };
  const disorder = new AbortController();
  let latest: Position | undefined;
  const detector = module.createDetector({
    ...sorting,
    maxLateness: 0,
    onMatch(match) {
      if (withState.has(match.rule)) return void provisional.push(match);
      reported.matches++;
      options.onMatch(match);
    },
  });
  const warnings: string[] = [];
  await readEvents(paths, description, {
    ...handlers,
    onWarning: (warning) => warnings.push(warning),
    signal: disorder.signal,
    onEvent(event) {
      const position = positionOf(description, event, 0);
      if (latest && position.time && comparePositions(latest, position) > 0) disorder.abort();
      if (position.time) latest = position;
      detector.push(event);
    },
    onProblem(message) {
      reported.problems++;
      handlers.onProblem(message);
    },
  });
  if (!disorder.signal.aborted) {
    detector.end();
    for (const match of provisional) options.onMatch(match);
    for (const warning of warnings) handlers.onWarning(warning);
    return detector.stats();
  }
  const onStatelessMatch = skipping(reported.matches, options.onMatch);
  const onMatch = (match: Match): void =>
    withState.has(match.rule) ? options.onMatch(match) : onStatelessMatch(match);
  return detectInStream(
    module,
    paths,
    { ...sorting, onMatch },
    { ...handlers, onProblem: skipping(reported.problems, handlers.onProblem) },
  );
}
