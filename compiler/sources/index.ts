import type { Dialect } from "../basics/dialect.ts";
import { checkFieldName } from "../basics/field-name.ts";
import { CompileError, type Diagnostic, lineAt, locate } from "../diagnostics/diagnostic.ts";
import { nowhere, Problem, type Span } from "../diagnostics/problem.ts";
import { headerOf } from "./header.ts";
import { spanInFile } from "./query-position.ts";

export interface RuleSource {
  id: string;
  query: string;
  name?: string;
  severity?: string;
  techniques?: string[];
  /** As Kibana writes them. */
  filters?: unknown[];
  /** Each with its items as Kibana writes them, unless the list was not found. */
  exceptionLists?: { id: string; namespace?: string; items?: unknown[] }[];
  /** Overrides the compile option for this rule. */
  categoryField?: string;
  /** Set where the file's form shows the dialect. A build in another one refuses the rule. */
  dialect?: Dialect;
  /** For diagnostics: the file that the rule came from, and its text if that is more than the query. */
  file?: string;
  fileText?: string;
  /** How many earlier rules of that file have the very same query. */
  twinsBefore?: number;
  /** Settings of the rule's file that eqlc cannot apply rule by rule. A build warns of those that it does not meet. */
  unapplied?: {
    timestampField?: string;
    tiebreakerField?: string;
    filters?: boolean;
    exceptions?: boolean;
    suppression?: boolean;
  };
}

export type Source = string | RuleSource;

function isRuleSource(source: RuleSource): boolean {
  const { id, query, name = "", severity = "", categoryField = "category" } = source ?? {};
  const { techniques = [], filters = [], exceptionLists = [] } = source ?? {};
  if (![techniques, filters, exceptionLists].every(Array.isArray)) return false;
  const texts = [id, query, name, severity, ...techniques, ...exceptionLists.map((list) => list?.id)];
  const hasItems = exceptionLists.every((list) => Array.isArray(list?.items ?? []));
  return texts.every((value) => typeof value === "string") && hasItems && !checkFieldName(categoryField);
}

/** Adds what the comments at the start of the query say. */
export function withHeader(source: RuleSource): RuleSource {
  const { id = source.id, name = id, severity, techniques, exceptions } = headerOf(source.query);
  return {
    name,
    ...(severity && { severity }),
    ...(techniques.length > 0 && { techniques }),
    ...(exceptions.length > 0 && { exceptionLists: exceptions.map((list) => ({ id: list })) }),
    ...source,
    id,
  };
}

export function toRuleSources(input: Source | readonly Source[]): RuleSource[] {
  const sources: readonly Source[] = Array.isArray(input) ? input : [input];
  return sources.map((source, index) => {
    if (typeof source === "string")
      return withHeader({ id: sources.length === 1 ? "rule" : `rule-${index + 1}`, query: source });
    if (isRuleSource(source)) return source;
    const reason = "expected a query, or an object with the strings id and query";
    throw new CompileError([locate(new Problem("invalid-option", nowhere, `source ${index + 1}`, reason), "source")]);
  });
}

/** The text in which a part of a rule is best shown, and its place there. */
function textAround({ query, fileText, twinsBefore }: RuleSource, span: Span): [text: string, span: Span] {
  const found = fileText === undefined ? undefined : spanInFile(fileText, query, span, twinsBefore);
  return found ? [fileText!, found] : [query, span];
}

export function locateIn(source: RuleSource, problem: Problem): Diagnostic {
  return locate(problem, source.file ?? source.id, ...textAround(source, problem.span));
}

/** Where a part of a rule stands in its file, and that file's text. Lines and columns count from 1. */
export function placeIn(
  source: RuleSource,
  inQuery: Span,
): { file: string; text: string; line: number; column: number } {
  const [text, span] = textAround(source, inQuery);
  const { line, column } = lineAt(text, span);
  return { file: source.file ?? source.id, line, column, text };
}

/** The same id twice is one rule if the queries agree. */
export function withoutDuplicates(sources: RuleSource[], diagnostics: Diagnostic[]): RuleSource[] {
  const byId = new Map<string, RuleSource>();
  const meaningOf = ({ query, categoryField }: RuleSource): string =>
    `${categoryField} ${query.replace(/\r\n/g, "\n").trim()}`;
  const tuningOf = ({ filters = [], exceptionLists = [] }: RuleSource): string =>
    JSON.stringify([filters, exceptionLists.map(({ id }) => id)], (_, value) =>
      typeof value === "bigint" ? `${value}` : value,
    );
  for (const source of sources) {
    const earlier = byId.get(source.id);
    if (!earlier) byId.set(source.id, source);
    else if (meaningOf(earlier) !== meaningOf(source)) {
      diagnostics.push(locateIn(source, new Problem("duplicate-id", nowhere, source.id, earlier.file ?? "this build")));
    } else if (tuningOf(earlier) !== tuningOf(source)) {
      diagnostics.push(
        locateIn(source, new Problem("duplicate-tuning", nowhere, source.id, earlier.file ?? "this build")),
      );
    }
  }
  return [...byId.values()];
}
