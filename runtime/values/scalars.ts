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
