// EQL's string functions, for arguments that are not literals.
import { textOf } from "../values/scalars.ts";
import { foldText } from "./fold.ts";
import { isLike } from "./wildcard.ts";

export function foldValue(value: unknown): unknown {
  return typeof value === "string" ? foldText(value) : value;
}

export function textLength(value: unknown): number | null {
  return textOf(value)?.length ?? null;
}

export function concatTexts(left: unknown, right: unknown): string | null {
  const first = textOf(left);
  const second = textOf(right);
  return first === null || second === null ? null : first + second;
}

function testTexts(source: unknown, part: unknown, test: (text: string, part: string) => boolean): boolean | null {
  const text = textOf(source);
  const other = textOf(part);
  return text === null || other === null ? null : test(text, other);
}

const hasPrefix = (text: string, part: string): boolean => text.startsWith(part);
const hasSuffix = (text: string, part: string): boolean => text.endsWith(part);
const hasPart = (text: string, part: string): boolean => part !== "" && text.includes(part);

export function valueStartsWith(source: unknown, prefix: unknown): boolean | null {
  return testTexts(source, prefix, hasPrefix);
}

export function valueEndsWith(source: unknown, suffix: unknown): boolean | null {
  return testTexts(source, suffix, hasSuffix);
}

/** As in Elasticsearch, nothing contains the empty string. */
export function valueContains(source: unknown, part: unknown): boolean | null {
  return testTexts(source, part, hasPart);
}

export function valueIsLike(source: unknown, pattern: unknown): boolean | null {
  return testTexts(source, pattern, isLike);
}

export function indexOfText(source: unknown, part: unknown, start: unknown = 0): number | null {
  const text = textOf(source);
  const wanted = textOf(part);
  if (text === null || wanted === null || typeof start !== "number" || start > text.length) return null;
  const index = text.indexOf(wanted, start);
  return index < 0 ? null : index;
}

export function substringOf(source: unknown, start: unknown, end: unknown): string | null {
  const text = textOf(source);
  return text === null || typeof start !== "number" || typeof end !== "number" ? null : text.slice(start, end);
}

export function textBetween(
  source: unknown,
  left: unknown,
  right: unknown,
  greedy: unknown,
  respectCase: unknown,
  whenNotFound: unknown,
): unknown {
  if (typeof greedy !== "boolean" || typeof respectCase !== "boolean") return null;
  const text = textOf(source);
  const opening = textOf(respectCase ? left : foldValue(left));
  const closing = textOf(respectCase ? right : foldValue(right));
  if (text === null || opening === null || closing === null) return null;
  const searched = respectCase ? text : foldText(text);
  const found = searched.indexOf(opening);
  const start = found + opening.length;
  const end = greedy ? searched.lastIndexOf(closing) : searched.indexOf(closing, start);
  return found < 0 || end < start ? whenNotFound : text.slice(start, end);
}
