import { type Instant, type InstantReader, readInstant } from "./instant.ts";

const parsedInstant: Instant = { ms: 0, ns: 0 };

/** The range of ECMAScript's dates. */
const maxDateMs = 8.64e15;

/** Inside an expression a date is a bigint of epoch nanoseconds, which the ordinary comparisons then serve. */
export function toDate(value: unknown, read: InstantReader = readInstant): bigint | null {
  if (!read(value, parsedInstant) || Math.abs(parsedInstant.ms) > maxDateMs) return null;
  return BigInt(parsedInstant.ms) * BigInt(1e6) + BigInt(parsedInstant.ns);
}
