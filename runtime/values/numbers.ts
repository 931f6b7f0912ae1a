// The one definition of when two numbers, or a number and a text, are equal.
import { isArray } from "./fields.ts";
import { isNumeric, type Numeric } from "./scalars.ts";

/** Past this many digits a bigint is slow to make, and no event has a use for one. */
export const maxExactDigits = 100;

const jsonNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const decimalNumber = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Takes text that is a decimal number. An integer that a double would round becomes a bigint. */
function exactNumberOf(text: string): Numeric | null {
  const value = Number(text);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const digits = text.length <= maxExactDigits && /^\+?(-?\d+)(?:\.0*)?$/.exec(text);
  return digits ? BigInt(digits[1]!) : Number.isFinite(value) ? value : null;
}

/** Reads a value as a number, or gives null. */
export type NumberReader = (value: unknown) => Numeric | null;

export function onlyNumber(value: unknown): Numeric | null {
  return isNumeric(value) ? value : null;
}

/** A number, or a text that spells one as JSON would: "1.0" and "1e3", but not "01". */
export function spelledNumber(value: unknown): Numeric | null {
  if (typeof value !== "string") return onlyNumber(value);
  return jsonNumber.test(value) ? exactNumberOf(value) : null;
}

/** As Elasticsearch reads a numeric field, which also takes "05" and " +5". */
export function coerceNumber(value: unknown): Numeric | null {
  if (typeof value !== "string") return onlyNumber(value);
  return decimalNumber.test(value.trim()) ? exactNumberOf(value.trim()) : null;
}

/** Past 2^53 a double also equals the integer that JSON writes for it, which is not its exact value. */
export function isSameNumber(left: Numeric, right: Numeric): boolean {
  return left == right || (typeof left !== typeof right && `${left}` === `${right}`);
}

/** Numbers by the double that is nearest to them, which equal numbers share. */
export type NumberSet = Map<number, Numeric[]>;

export function numberSet(numbers: Numeric[]): NumberSet {
  const set: NumberSet = new Map();
  for (const number of numbers) {
    const alike = set.get(Number(number)) ?? [];
    if (!alike.includes(number)) alike.push(number);
    set.set(Number(number), alike);
  }
  return set;
}

export function hasNumber(set: NumberSet, number: Numeric | null): boolean {
  const alike = number === null ? undefined : set.get(Number(number));
  if (!alike) return false;
  for (let index = 0; index < alike.length; index++) if (isSameNumber(alike[index]!, number!)) return true;
  return false;
}

/** Is the value, or any of its items, one of the numbers? */
export function isListedNumber(value: unknown, set: NumberSet, read: NumberReader): boolean | null {
  if (!isArray(value)) return value === null ? null : hasNumber(set, read(value));
  for (let index = 0; index < value.length; index++) if (hasNumber(set, read(value[index]))) return true;
  return false;
}

/** For the index, which looks numbers up by their text: adds to a field's values the usual spelling of each number. */
export function withUsualSpellings(value: unknown): unknown {
  if (isArray(value)) return value.flatMap(withUsualSpellings);
  const number = typeof value === "number" ? null : coerceNumber(value);
  return number === null ? value : [value, Number(number)];
}
