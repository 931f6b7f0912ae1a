import { withReadableTime } from "../../files/index.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import type { Result } from "../../runtime/search/results.ts";
import { dateOf, formatDate, toDate } from "../../runtime/time/date.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { compareLists, compareTiebreakers, compareValues } from "../../runtime/values/compare.ts";
import { badArgument } from "./api-error.ts";
import type { SearchRequest } from "./request.ts";

const timeOf = ({ position: { time } }: Result): bigint | null => time && dateOf(time.ms, time.ns);

/** A result's place: its join keys, then its last event's time, tiebreaker and number in the input. */
export function sortValuesOf(result: Result): unknown[] {
  const { match, position } = result;
  return match.kind === "sample"
    ? match.keys
    : [...match.keys, formatDate(timeOf(result)), position.tiebreaker, position.arrival];
}

/** The test for results past `search_after`, which may leave out the keys, and stop after any later value. */
export function isPastCursor(
  module: GeneratedModule,
  { searchAfter = [], maxSamplesPerKey = 1 }: SearchRequest,
): (result: Result) => boolean {
  const [{ kind, keyNames }] = module.rules;
  const { pipes, filetime } = descriptionOf(module);
  if (pipes || maxSamplesPerKey > 1)
    throw badArgument("[search_after] cannot be used with pipes, or with several samples for a key");
  if (searchAfter.length === 0) return () => true;
  const keyCount = keyNames[0]?.length ?? 0;
  if (kind === "sample") {
    if (searchAfter.length !== keyCount)
      throw badArgument(`[search_after] must hold the ${keyCount} join keys of a sample`);
    return ({ match }) => compareLists(match.keys, searchAfter) > 0;
  }
  const keys = searchAfter.length > keyCount ? searchAfter.slice(0, keyCount) : [];
  const [written, ...ties] = searchAfter.slice(keys.length);
  const time = toDate(withReadableTime({ time: written }, { timestamp: ["time"] }).time);
  if ((time === null && written !== null) || ties.length > 2 || (filetime && typeof written !== "string")) {
    throw badArgument(
      "[search_after] must hold the join keys, then a time, and may end with a tiebreaker and a number; pass on the last hit's [sort]",
    );
  }
  const [tiebreaker, arrival] = ties;
  return (result) => {
    const { match, position } = result;
    const order =
      compareValues(timeOf(result), time) ||
      (ties.length > 0 && compareTiebreakers(position.tiebreaker, tiebreaker)) ||
      (ties.length > 1 && compareValues(position.arrival, arrival)) ||
      (keys.length > 0 && compareLists(match.keys, keys));
    return Number(order) > 0;
  };
}
