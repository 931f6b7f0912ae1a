// Takes many rules through the parser and the checker, and gathers all that is wrong with them.
import type { Dialect } from "../basics/dialect.ts";
import { check, type CheckOptions, emptyNotes, eventFieldsOf } from "../check/index.ts";
import { asError, CompileError, type Diagnostic, isError, locate } from "../diagnostics/diagnostic.ts";
import { nowhere, Problem } from "../diagnostics/problem.ts";
import type { CheckedRule, CheckedRules } from "../ir/rule.ts";
import { withTuning } from "../kibana/index.ts";
import { type Lint, lintedRule, ruleLints, withoutIgnored } from "../lint/index.ts";
import { parse, type ParsedQuery } from "../parse/index.ts";
import { locateIn, type RuleSource, withoutDuplicates } from "../sources/index.ts";

interface ParsedRule {
  source: RuleSource;
  query: ParsedQuery | Problem;
}

export interface ParsedRules {
  rules: ParsedRule[];
  diagnostics: Diagnostic[];
}

/** Its rules are those without errors. */
export interface Analysis extends CheckedRules {
  diagnostics: Diagnostic[];
}

const maxProblemsInRule = 100;

function orProblem<T>(work: () => T): T | Problem {
  try {
    return work();
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

function parseRule(source: RuleSource, dialect: Dialect): ParsedRule {
  if (source.dialect && source.dialect !== dialect)
    return { source, query: new Problem("other-dialect", nowhere, source.dialect) };
  return { source, query: orProblem(() => parse(source.query, dialect)) };
}

/** `earlier` holds what went wrong while the sources were read, so that one failure reports everything. */
export function parseRules(sources: RuleSource[], dialect: Dialect, earlier: Diagnostic[] = []): ParsedRules {
  const diagnostics = [...earlier];
  return { rules: withoutDuplicates(sources, diagnostics).map((source) => parseRule(source, dialect)), diagnostics };
}

function* unappliedSettings({ unapplied = {} }: RuleSource, settings: CheckOptions): Generator<Problem> {
  for (const option of ["timestamp", "tiebreaker"] as const) {
    const field = unapplied[`${option}Field`];
    if (field === undefined || field === settings[`${option}Field`]) continue;
    yield new Problem("setting-not-applied", nowhere, `${option}_field`, `Build it with --${option}-field ${field}`);
  }
  if (unapplied.filters)
    yield new Problem("setting-not-applied", nowhere, "list of filters", "Write them into the query");
  if (unapplied.exceptions)
    yield new Problem("setting-not-applied", nowhere, "list of exceptions", "Write them into the query");
  if (unapplied.suppression)
    yield new Problem(
      "setting-not-applied",
      nowhere,
      "alert suppression",
      "Every match is reported. To keep one of each kind, add | unique",
    );
}

function checkRule(
  { source, query }: ParsedRule,
  options: CheckOptions,
  lints: Lint[],
): { rule?: CheckedRule; problems: Problem[] } {
  const problems = [...unappliedSettings(source, options)];
  if (query instanceof Problem) return { problems: [...problems, query] };
  const notes = emptyNotes();
  const rule = orProblem(() => check(source, query, options, problems, notes));
  if (rule instanceof Problem) return { problems: [...problems, rule] };
  if (problems.some(isError)) return { problems };
  const tuned = withTuning(rule, options, problems);
  const linted = lintedRule(query, { ...options, categoryField: source.categoryField ?? options.categoryField }, notes);
  for (const lint of lints) {
    let count = 0;
    for (const problem of lint(linted)) {
      problems.push(problem);
      if (++count > maxProblemsInRule) break;
    }
  }
  return { rule: tuned, problems: withoutIgnored(query.text, problems) };
}

/** Names the flag where the endgame dialect gets past what the default one refuses. */
function suggestEndgame(source: RuleSource, options: CheckOptions, error: Problem): void {
  const isBeyondSyntax = ["other-dialect", "limit-exceeded", "wrong-type", "unknown-field"].includes(error.code);
  if (options.dialect === "endgame" || isBeyondSyntax) return;
  const { problems } = checkRule(parseRule(source, "endgame"), { ...options, dialect: "endgame" }, []);
  const isAsEarly = ({ span }: Problem): boolean => span.start <= error.span.end || error.code === "missing-category";
  if (problems.filter(isError).some(isAsEarly)) return;
  error.withHelp([error.help, "If this is Endgame's EQL, build it with --dialect endgame"].filter(Boolean).join(". "));
}

export function checkRules(parsed: ParsedRules, options: CheckOptions, lints = ruleLints): Analysis {
  const diagnostics = [...parsed.diagnostics];
  const rules: CheckedRule[] = [];
  for (const parsedRule of parsed.rules) {
    const { rule, problems } = checkRule(parsedRule, options, lints);
    if (rule) rules.push(rule);
    else suggestEndgame(parsedRule.source, options, problems.find(isError)!);
    const errorsFirst = [...problems.filter(isError), ...problems.filter((problem) => !isError(problem))];
    const reported = errorsFirst.slice(0, maxProblemsInRule).sort((left, right) => left.span.start - right.span.start);
    diagnostics.push(...reported.map((problem) => locateIn(parsedRule.source, problem)));
  }
  return { rules, fields: eventFieldsOf(options), diagnostics };
}

/** Throws unless the build can go on; else gives the warnings, which with `skipInvalid` include the errors. */
export function warningsOrThrow(
  { rules, diagnostics }: Analysis,
  { skipInvalid = false, denyWarnings = false } = {},
): Diagnostic[] {
  if (denyWarnings && diagnostics.length > 0) throw new CompileError(diagnostics.map(asError));
  const hasErrors = diagnostics.some(isError);
  if (hasErrors && (!skipInvalid || rules.length === 0)) throw new CompileError(diagnostics);
  if (rules.length === 0) throw new CompileError([locate(new Problem("no-rules", nowhere), "rules")]);
  return diagnostics.map((diagnostic) => ({ ...diagnostic, severity: "warning" }));
}
