import type { Described, Description } from "../detector/description.ts";
import { readFiletime } from "../time/filetime.ts";
import { elapsed, type Instant, readerInto } from "../time/instant.ts";
import { readUsualInstant } from "../time/usual-instant.ts";
import type { GeneratedModule } from "../types.ts";
import { compareTiebreakers } from "../values/compare.ts";
import { items } from "../values/fields.ts";
import { type Path, readPath } from "../values/path.ts";

export function descriptionOf(module: GeneratedModule): Description {
  return (module.createDetector as Described).eqlc ?? {};
}

const defaultTimestampPath = ["@timestamp"];

export function timestampPathOf(description: Description): Path {
  return description.timestamp ?? defaultTimestampPath;
}

/** Where an event stands among the others. */
export interface Position {
  time: Instant | null;
  tiebreaker: unknown;
  arrival: number;
}

/** The function writes each time over the last. */
export function timeReaderOf(description: Description): (event: unknown) => Instant | null {
  const readTime = description.filetime ? readFiletime : readUsualInstant;
  const path = timestampPathOf(description);
  const time = { ms: 0, ns: 0 };
  const read = readerInto(time, readTime);
  return (event) => (read(items(readPath(event, path))) ? time : null);
}

export function positionOf(description: Description, event: unknown, arrival: number): Position {
  const { tiebreaker } = description;
  try {
    const time = timeReaderOf(description)(event);
    return { time, tiebreaker: tiebreaker ? items(readPath(event, tiebreaker)) : null, arrival };
  } catch {
    return { time: null, tiebreaker: null, arrival };
  }
}

/** Events with no time come first, as they do in a detector, which has no reason to hold them. */
export function comparePositions(left: Position, right: Position): number {
  if (!left.time || !right.time) return Number(!!left.time) - Number(!!right.time) || left.arrival - right.arrival;
  return (
    elapsed(right.time, left.time) ||
    compareTiebreakers(left.tiebreaker, right.tiebreaker) ||
    left.arrival - right.arrival
  );
}
