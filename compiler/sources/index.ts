import type { Dialect } from "../basics/dialect.ts";
import { checkFieldName } from "../basics/field-name.ts";
import { CompileError, type Diagnostic, locate } from "../diagnostics/diagnostic.ts";
import { nowhere, Problem, type Span } from "../diagnostics/problem.ts";
import { spanInFile } from "./query-position.ts";

export interface RuleSource {
  id: string;
  query: string;
  name?: string;
  severity?: string;
  /** Overrides the compile option for this rule. */
  categoryField?: string;
  /** Set where the file's form shows the dialect. A build in another one refuses the rule. */
  dialect?: Dialect;
  /** For diagnostics: the file that the rule came from, and its text if that is more than the query. */
  file?: string;
  fileText?: string;
  /** Settings of the rule's file that eqlc cannot apply rule by rule. A build warns of those that it does not meet. */
  unapplied?: { timestampField?: string; tiebreakerField?: string; filters?: boolean; exceptions?: boolean };
}

export type Source = string | RuleSource;

function isRuleSource(source: RuleSource): boolean {
  const { id, query, name = "", severity = "", categoryField = "category" } = source ?? {};
  return [id, query, name, severity].every((value) => typeof value === "string") && !checkFieldName(categoryField);
}

export function toRuleSources(input: Source | readonly Source[]): RuleSource[] {
  const sources: readonly Source[] = Array.isArray(input) ? input : [input];
  return sources.map((source, index) => {
    if (typeof source === "string") return { id: sources.length === 1 ? "rule" : `rule-${index + 1}`, query: source };
    if (isRuleSource(source)) return source;
    const reason = "expected a query, or an object with the strings id and query";
    throw new CompileError([locate(new Problem("invalid-option", nowhere, `source ${index + 1}`, reason), "source")]);
  });
}

export function locateIn(source: RuleSource, problem: Problem): Diagnostic {
  const { id, query, file = id, fileText } = source;
  const span = fileText === undefined ? undefined : spanInFile(fileText, query, problem.span);
  return span ? locate(problem, file, fileText, span) : locate(problem, file, query);
}

/** Where a part of a rule stands in its file, and that file's text. Lines and columns count from 1. */
export function placeIn(source: RuleSource, span: Span): { file: string; text: string; line: number; column: number } {
  const { file, line, column } = locateIn(source, new Problem("no-rules", span));
  const isFound = source.fileText !== undefined && spanInFile(source.fileText, source.query, span);
  return { file, line, column, text: isFound ? source.fileText! : source.query };
}

/** The same id twice is one rule if the queries agree. */
export function withoutDuplicates(sources: RuleSource[], diagnostics: Diagnostic[]): RuleSource[] {
  const byId = new Map<string, RuleSource>();
  const meaningOf = ({ query, categoryField }: RuleSource): string =>
    `${categoryField} ${query.replace(/\r\n/g, "\n").trim()}`;
  for (const source of sources) {
    const earlier = byId.get(source.id);
    if (!earlier) byId.set(source.id, source);
    else if (meaningOf(earlier) !== meaningOf(source)) {
      diagnostics.push(locateIn(source, new Problem("duplicate-id", nowhere, source.id, earlier.file ?? "this build")));
    }
  }
  return [...byId.values()];
}
