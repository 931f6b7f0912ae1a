import { isArray } from "./fields.ts";

export type Numeric = number | bigint;

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || typeof value === "bigint";
}

export function textOf(value: unknown): string | null {
  if (typeof value === "string") return value;
  return typeof value === "number" || typeof value === "boolean" || typeof value === "bigint" ? `${value}` : null;
}

export function isPresent(value: unknown): boolean {
  return value !== null;
}

export function isTrue(value: unknown): boolean {
  return value === true;
}

export type TextTest<T> = (text: string, operand: T) => boolean;

/** Does the test hold for the text of a field, or of any of its items? */
export function anyText<T>(value: unknown, test: TextTest<T>, operand?: T): boolean {
  const text = textOf(value);
  if (text !== null) return test(text, operand as T);
  if (isArray(value))
    for (let index = 0; index < value.length; index++) if (anyText(value[index], test, operand)) return true;
  return false;
}

export function testText<T>(value: unknown, test: TextTest<T>, operand?: T): boolean | null {
  const text = textOf(value);
  return text === null ? null : test(text, operand as T);
}

/** Holds each number with its text, so that looking a number up need not make its text. */
export function numberSet(numbers: number[]): ReadonlySet<unknown> {
  return new Set([...numbers, ...numbers.map(String)]);
}

export function anyNumberIn(value: unknown, numbers: ReadonlySet<unknown>): boolean {
  if (!isArray(value)) return numbers.has(typeof value === "bigint" ? `${value}` : value);
  for (let index = 0; index < value.length; index++) if (anyNumberIn(value[index], numbers)) return true;
  return false;
}

export function anyEqualsNumber(value: unknown, expected: number): boolean {
  if (typeof value === "number") return value === expected;
  if (!isArray(value)) return value !== null && textOf(value) === `${expected}`;
  for (let index = 0; index < value.length; index++) if (anyEqualsNumber(value[index], expected)) return true;
  return false;
}
