// Text for Elasticsearch's search API: `match` queries, and Painless's string methods.
import { textOf } from "../values/scalars.ts";

/** Near to the standard analyzer: a dot or the like joins two letters, or two digits, and each ideograph is a word. */
const wordSyntax =
  /\p{Ideographic}|(?:(?!\p{Ideographic})[\p{L}\p{N}\p{M}_]|(?<=\p{L})[.':](?=\p{L})|(?<=\p{N})[.,;'](?=\p{N}))+/gu;

/** The text's words in lower case, each between spaces, so that a phrase is found as a substring. */
export function spacedWords(value: unknown): string | null {
  const text = textOf(value);
  return text === null ? null : ` ${(text.toLowerCase().match(wordSyntax) ?? []).join(" ")} `;
}

export function textChanged(value: unknown, method: "toLowerCase" | "toUpperCase" | "trim"): string | null {
  return textOf(value)?.[method]() ?? null;
}

export function oneIfTrue(value: unknown): number {
  return value === true ? 1 : 0;
}
