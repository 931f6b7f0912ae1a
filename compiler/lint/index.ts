import { Problem } from "../diagnostics/problem.ts";
import { headerOf } from "../sources/header.ts";
import { misspeltCategories } from "./categories.ts";
import { misspeltFields } from "./field-names.ts";
import { impossibleValues } from "./field-values.ts";
import { impossibleConditions, needlessInequalities } from "./impossible.ts";
import type { Lint, LintedRule } from "./linted-rule.ts";
import { pastedCharacters, slipsInPaths } from "./pasted-text.ts";
import { foreignPatterns } from "./patterns.ts";
import { portabilityProblems } from "./portability.ts";
import { unquotedTexts } from "./unquoted.ts";

export { withoutIgnored } from "./ignores.ts";
export { type Lint, lintedRule } from "./linted-rule.ts";

function* unboundedSequences({ query: { body } }: LintedRule): Generator<Problem> {
  if (body.kind === "sequence" && !body.maxspan && !body.until) yield new Problem("no-maxspan", body.keyword);
}

/** For what is valid, but can hardly be what was meant. */
export const slipLints: Lint[] = [
  misspeltFields,
  misspeltCategories,
  impossibleValues,
  unquotedTexts,
  pastedCharacters,
  slipsInPaths,
  foreignPatterns,
  impossibleConditions,
  needlessInequalities,
];

/** For a rule, as against a question that is asked once. */
export const ruleLints: Lint[] = [...slipLints, unboundedSequences, ({ query }) => headerOf(query.text).problems];

/** For what Elasticsearch would refuse or answer differently. */
export const portabilityLints: Lint[] = [({ query, options }) => portabilityProblems(query, options)];
