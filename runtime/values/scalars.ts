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

/** The rare side of `value === literal`: an array that holds it, or a number or boolean that is written so. */
export function holdsText(value: unknown, literal: string): boolean {
  if (!isArray(value)) return typeof value !== "string" && textOf(value) === literal;
  for (let index = 0; index < value.length; index++) if (textOf(value[index]) === literal) return true;
  return false;
}

export function hasText(value: unknown, literal: string): boolean {
  return value === literal || holdsText(value, literal);
}

/** Arithmetic on a few such integers is exact without any check. */
export function isInt32(value: unknown): value is number {
  return typeof value === "number" && (value | 0) === value;
}

/** Arithmetic on a few such numbers cannot overflow. */
export function isModest(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) <= 2 ** 31;
}
