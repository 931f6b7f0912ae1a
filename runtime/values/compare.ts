import { coerceNumber, isSameNumber, spelledNumber } from "./numbers.ts";
import { isNumeric, type Numeric, textOf } from "./scalars.ts";

export function equal(left: unknown, right: unknown): boolean | null {
  if (left === null || right === null) return null;
  if (typeof left === typeof right) return left === right && typeof left !== "object";
  if (isNumeric(left) || isNumeric(right)) return order(left, right) === 0;
  const text = textOf(left);
  return text !== null && text === textOf(right);
}

function orderNumbers(left: Numeric | null, right: Numeric | null): number {
  if (left === null || right === null) return NaN;
  if (isSameNumber(left, right)) return 0;
  if (left < right) return -1;
  return left > right ? 1 : NaN;
}

/** Negative, zero or positive; NaN for values that have no order between them. */
function order(left: unknown, right: unknown): number {
  if (isNumeric(left) || isNumeric(right)) return orderNumbers(spelledNumber(left), spelledNumber(right));
  if (typeof left !== typeof right || typeof left === "object") return NaN;
  if (left === right) return 0;
  return (left as string) < (right as string) ? -1 : 1;
}

export function lessThan(left: unknown, right: unknown): boolean | null {
  if (typeof left === "number" && typeof right === "number") return left < right;
  return left === null || right === null ? null : order(left, right) < 0;
}

export function atMost(left: unknown, right: unknown): boolean | null {
  if (typeof left === "number" && typeof right === "number") return left <= right;
  return left === null || right === null ? null : order(left, right) <= 0;
}

export function greaterThan(left: unknown, right: unknown): boolean | null {
  return lessThan(right, left);
}

export function atLeast(left: unknown, right: unknown): boolean | null {
  return atMost(right, left);
}

export function isWithin(value: unknown, least: unknown, most: unknown): boolean | null {
  return atMost(least, value) && atMost(value, most);
}

function sortRank(value: unknown): number {
  if (value === null) return 0;
  if (typeof value === "boolean") return 1;
  if (isNumeric(value)) return 2;
  return typeof value === "string" ? 3 : 4;
}

/** A total order for keys: null, booleans, numbers, text, the rest. */
export function compareValues(left: unknown, right: unknown): number {
  return sortRank(left) - sortRank(right) || order(left, right) || 0;
}

export function compareLists(left: unknown[], right: unknown[], compare = compareValues): number {
  for (let index = 0; index < left.length && index < right.length; index++) {
    const difference = compare(left[index], right[index]);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}

/** Tiebreakers ascend, with the missing ones last. */
export function compareTiebreakers(left: unknown, right: unknown): number {
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  // Counters are often written as text, where "10" must still follow "9".
  return orderNumbers(coerceNumber(left), coerceNumber(right)) || compareValues(left, right);
}
