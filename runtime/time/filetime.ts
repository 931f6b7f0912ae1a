import { toDate } from "./date.ts";
import { type Instant, readInstant } from "./instant.ts";

const msFrom1601To1970 = 11_644_473_600_000;

/** Reads Windows FILETIME (100 ns since 1601) from a number or digits, and anything else as `readInstant` does. */
export function readFiletime(value: unknown, instant: Instant): boolean {
  // A double cannot hold these ticks exactly, but its shortest digits are the nearest to what was written.
  const digits = typeof value === "object" || typeof value === "symbol" ? "" : `${value}`;
  if (!/^\d{1,20}$/.test(digits)) return typeof value !== "number" && readInstant(value, instant);
  instant.ms = Number(digits.slice(0, -4)) - msFrom1601To1970;
  instant.ns = Number(digits.slice(-4)) * 100;
  return true;
}

export function filetimeToDate(value: unknown): bigint | null {
  return toDate(value, readFiletime);
}
