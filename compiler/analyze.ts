import { check } from "./check/index.ts";
import { CompileError, type Diagnostic, locate } from "./diagnostics/diagnostic.ts";
import { nowhere, Problem } from "./diagnostics/problem.ts";
import type { CheckedRule } from "./ir/rule.ts";
import { impossibleConditions } from "./lint/impossible.ts";
import { likelyMistakes } from "./lint/mistakes.ts";
import { portabilityProblems } from "./lint/portability.ts";
import type { Settings } from "./options.ts";
import { parse } from "./parse/index.ts";
import { locateIn, type RuleSource, withoutDuplicates } from "./source.ts";

export interface Analysis {
  /** Those without errors. */
  rules: CheckedRule[];
  diagnostics: Diagnostic[];
}

const maxProblemsInRule = 100;

export const isError = ({ severity }: { severity: string }): boolean => severity === "error";

function* unappliedSettings({ unapplied = {} }: RuleSource, settings: Settings): Generator<Problem> {
  for (const option of ["timestamp", "tiebreaker"] as const) {
    const field = unapplied[`${option}Field`];
    if (field === undefined || field === settings[`${option}Field`]) continue;
    yield new Problem("setting-not-applied", nowhere, `${option}_field`, `Build it with --${option}-field ${field}`);
  }
  if (unapplied.filters)
    yield new Problem("setting-not-applied", nowhere, "list of filters", "Write them into the query");
  if (unapplied.exceptions)
    yield new Problem("setting-not-applied", nowhere, "list of exceptions", "Write them into the query");
}

function analyzeRule(source: RuleSource, settings: Settings): [rule: CheckedRule | undefined, problems: Problem[]] {
  const problems = [...unappliedSettings(source, settings)];
  try {
    if (source.dialect && source.dialect !== settings.dialect)
      throw new Problem("other-dialect", nowhere, source.dialect);
    const query = parse(source.query, settings.dialect);
    const rule = check(source, query, settings, problems);
    if (problems.some(isError)) return [undefined, problems];
    const mistakes = settings.lint
      ? [...likelyMistakes(query, settings), ...impossibleConditions(query, rule, settings)]
      : [];
    return [rule, [...problems, ...mistakes, ...(settings.portable ? portabilityProblems(query, settings) : [])]];
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return [undefined, [...problems, error]];
  }
}

/** Names the flag where the endgame dialect gets past what the default one refuses. */
function suggestEndgame(source: RuleSource, settings: Settings, error: Problem): void {
  if (
    settings.dialect === "endgame" ||
    ["other-dialect", "limit-exceeded", "wrong-type", "unknown-field"].includes(error.code)
  )
    return;
  const [, problems] = analyzeRule(source, { ...settings, dialect: "endgame" });
  if (
    problems.some(
      (problem) => isError(problem) && (problem.span.start <= error.span.end || error.code === "missing-category"),
    )
  )
    return;
  error.withHelp([error.help, "If this is Endgame's EQL, build it with --dialect endgame"].filter(Boolean).join(". "));
}

/** Parses and checks every rule. */
export function analyze(sources: RuleSource[], settings: Settings): Analysis {
  const diagnostics: Diagnostic[] = [];
  const rules: CheckedRule[] = [];
  for (const source of withoutDuplicates(sources, diagnostics)) {
    const [rule, problems] = analyzeRule(source, settings);
    if (rule) rules.push(rule);
    else suggestEndgame(source, settings, problems.find(isError)!);
    const reported = [...problems.filter(isError), ...problems.filter((problem) => !isError(problem))].slice(
      0,
      maxProblemsInRule,
    );
    reported.sort((left, right) => left.span.start - right.span.start);
    diagnostics.push(...reported.map((problem) => locateIn(source, problem)));
  }
  return { rules, diagnostics };
}

/** Throws unless the build can go on; else gives the warnings, which with `skipInvalid` include the errors. */
export function warningsOrThrow({ rules, diagnostics }: Analysis, { skipInvalid }: Settings): Diagnostic[] {
  const hasErrors = diagnostics.some(isError);
  if (hasErrors && (!skipInvalid || rules.length === 0)) throw new CompileError(diagnostics);
  if (rules.length === 0) throw new CompileError([locate(new Problem("no-rules", nowhere), "rules")]);
  return diagnostics.map((diagnostic) => ({ ...diagnostic, severity: "warning" }));
}
