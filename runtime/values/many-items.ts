// Tests of several arrays at once. Their items multiply, and whoever is being detected may choose their lengths.
import { isArray } from "./fields.ts";
import { hasNumber, numberSet, spelledNumber } from "./numbers.ts";
import { isNumeric, textOf } from "./scalars.ts";

const maxItemCombinations = 1_000_000;

/** Tests are plain functions of an event, so the detector that called one asks here afterwards. */
let hasGivenUp = false;

/** How many of an array's items a test may try, when it tries each with this many combinations of others. */
export function itemsToTry(array: unknown[], others: number): number {
  return others > 1 ? Math.min(array.length, Math.ceil(maxItemCombinations / others) || 1) : array.length;
}

/** Is called when a test has tried the items that it may, and found none that passes. */
export function noteItemsTried(array: unknown[], tried: number): void {
  if (tried < array.length) hasGivenUp = true;
}

/** Has a test left combinations untried since the last call? */
export function takeGivenUp(): boolean {
  const answer = hasGivenUp;
  hasGivenUp = false;
  return answer;
}

export function itemCount(value: unknown): number {
  return isArray(value) ? value.length : 1;
}

function hasNumberOf(numbers: unknown[], others: unknown[]): boolean {
  const set = numberSet(numbers.filter(isNumeric));
  return set.size > 0 && others.some((value) => hasNumber(set, spelledNumber(value)));
}

/** Does `equal` hold for some pair of their items? Takes linear time. */
export function shareAnItem(left: unknown[], right: unknown[]): boolean {
  const textOfNonNumber = (value: unknown): string | null => (isNumeric(value) ? null : textOf(value));
  const texts = new Set(left.map(textOfNonNumber));
  texts.delete(null);
  return (
    right.some((value) => texts.has(textOfNonNumber(value))) || hasNumberOf(left, right) || hasNumberOf(right, left)
  );
}
