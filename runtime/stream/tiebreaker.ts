import { compareTiebreakers } from "../values/compare.ts";
import { detached } from "../values/fields.ts";
import { attempt, type Reader } from "../values/reader.ts";
import type { Ordered } from "./clock.ts";

export function tiebreakerReader(read: (reader: Reader) => unknown): (reader: Reader) => unknown {
  return (reader) => detached(attempt(read, reader));
}

export function compareByTiebreaker(left: Ordered, right: Ordered): number {
  return compareTiebreakers(left.tiebreaker ?? null, right.tiebreaker ?? null);
}
