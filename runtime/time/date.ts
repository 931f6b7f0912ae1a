// Inside an expression a date is a bigint of epoch nanoseconds, which the ordinary comparisons then serve.
import { type Instant, type InstantReader, readInstant } from "./instant.ts";

const parsedInstant: Instant = { ms: 0, ns: 0 };

/** Within the range of ECMAScript's dates, in any time zone. */
const maxDateMs = 8.6e15;

export function dateOf(ms: number, nanos: number): bigint | null {
  return Math.abs(ms) <= maxDateMs ? BigInt(ms) * BigInt(1e6) + BigInt(nanos) : null;
}

export function toDate(value: unknown, read: InstantReader = readInstant): bigint | null {
  return read(value, parsedInstant) ? dateOf(parsedInstant.ms, parsedInstant.ns) : null;
}

/** The nanoseconds past the date's millisecond. */
export function nanosOfDate(date: bigint): number {
  return (Number(date % BigInt(1e6)) + 1e6) % 1e6;
}

export function msOfDate(date: bigint): number {
  return Number((date - BigInt(nanosOfDate(date))) / BigInt(1e6));
}

/** ISO 8601 in UTC, to the millisecond unless the date is finer. */
export function formatDate(date: unknown): string | null {
  if (typeof date !== "bigint") return null;
  const finer = nanosOfDate(date) > 0 ? `${nanosOfDate(date)}`.padStart(6, "0") : "";
  return new Date(msOfDate(date)).toISOString().replace("Z", `${finer}Z`);
}
