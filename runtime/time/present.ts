import type { Reader } from "../values/reader.ts";
import { toDate } from "./date.ts";

/** EQL's `now()`, which is the same for all the tests of one event. */
export function presentTime(reader: Reader): unknown {
  return (reader.presentTime ??= toDate((reader.readClock ?? Date.now)()));
}
