// What word processors, web pages and other rule languages leave inside strings.
import { Problem } from "../diagnostics/problem.ts";
import type * as ast from "../parse/ast.ts";
import { stringsIn } from "../parse/walk.ts";
import type { LintedRule } from "./linted-rule.ts";

const lookalikes: [characters: RegExp, name: string, plain: string][] = [
  [/[\u2010-\u2015\u2212]/g, "a typographic dash", "-"],
  [/[\u201c-\u201f]/g, "a curly quote", '"'],
  [/[\u2018-\u201b]/g, "a curly single quote", "'"],
  [/[\u00a0\u2000-\u200a\u202f]/g, "a special space", " "],
  [/[\u00ad\u200b\u2060\ufeff]/g, "an invisible character", ""],
  [/\u2026/g, "an ellipsis", "..."],
];

export function* pastedCharacters({ nodes, tests, query }: LintedRule): Generator<Problem> {
  const listOf = new Map<ast.Expression, Set<string>>();
  for (const { texts } of tests) {
    const list = new Set(texts.map(({ value }) => value));
    for (const text of texts) listOf.set(text, list);
  }
  for (const literal of stringsIn(nodes)) {
    const { value, start, end } = literal;
    if (/^[ -~]*$/.test(value)) continue;
    const written = query.text.slice(start, end);
    for (const [characters, name, plain] of lookalikes) {
      const at = written.search(characters);
      // A rule that hunts for the character lists the plain one too, or nothing else.
      const isMeant =
        listOf.get(literal)?.has(value.replace(characters, plain)) ||
        /^[*?]*.[*?]*$|\[[^\]]*[^ -~][^\]]*\]/.test(value.slice(0, 1000));
      if (at < 0 || isMeant) continue;
      const code = written.charCodeAt(at).toString(16);
      const fix = plain === "" ? "Take it out" : `Write ${plain === " " ? "a space" : plain} instead`;
      yield new Problem("lookalike-character", { start: start + at, end: start + at + 1 }, name, fix, `\\u{${code}}`);
    }
  }
}

export function* slipsInPaths({ nodes, tests }: LintedRule): Generator<Problem> {
  for (const literal of stringsIn(nodes))
    if (/^[A-Za-z?]:[\b\t\n\f\r]/.test(literal.value)) yield new Problem("escape-in-path", literal);
  for (const { kind, texts, field } of tests) {
    const isPath = kind !== "regex" && /\.(?:path|executable|directory)$/.test(field ?? "");
    const doubled = isPath ? texts.filter(({ value }) => /^(?:[A-Za-z?]:|HK\w+)\\\\[^\\]+\\\\/.test(value)) : [];
    for (const literal of doubled) yield new Problem("doubled-backslash", literal);
  }
}
