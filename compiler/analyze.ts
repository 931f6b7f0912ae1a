import { check } from "./check/index.ts";
import { CompileError, type Diagnostic, locate } from "./diagnostics/diagnostic.ts";
import { nowhere, Problem } from "./diagnostics/problem.ts";
import type { CheckedRule } from "./ir/rule.ts";
import type { Settings } from "./options.ts";
import { parse } from "./parse/index.ts";
import { locateIn, type RuleSource, withoutDuplicates } from "./source.ts";

export interface Analysis {
  /** Those without errors. */
  rules: CheckedRule[];
  diagnostics: Diagnostic[];
}

const maxProblemsInRule = 20;

export const isError = ({ severity }: { severity: string }): boolean => severity === "error";

function* unappliedSettings({ unapplied = {} }: RuleSource, settings: Settings): Generator<Problem> {
  for (const option of ["timestamp", "tiebreaker"] as const) {
    const field = unapplied[`${option}Field`];
    if (field === undefined || field === settings[`${option}Field`]) continue;
    yield new Problem("setting-not-applied", nowhere, `${option}_field`, `Build it with --${option}-field ${field}`);
  }
  if (unapplied.filters)
    yield new Problem("setting-not-applied", nowhere, "list of filters", "Write them into the query");
}

/** Parses and checks every rule. */
export function analyze(sources: RuleSource[], settings: Settings): Analysis {
  const diagnostics: Diagnostic[] = [];
  const rules: CheckedRule[] = [];
  for (const source of withoutDuplicates(sources, diagnostics)) {
    const problems = [...unappliedSettings(source, settings)];
    try {
      const rule = check(source, parse(source.query), settings, problems);
      if (!problems.some(isError)) rules.push(rule);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      problems.push(error);
    }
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
