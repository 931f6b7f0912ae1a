import type { CheckOptions } from "../check/index.ts";
import type { Problem } from "../diagnostics/problem.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type { ParsedQuery } from "../parse/index.ts";
import { impossibleConditions } from "./impossible.ts";
import { likelyMistakes } from "./mistakes.ts";
import { portabilityProblems } from "./portability.ts";

/** Finds warnings in a rule that has no errors. */
export type Lint = (query: ParsedQuery, rule: CheckedRule, options: CheckOptions) => Iterable<Problem>;

export const mistakeLints: Lint[] = [(query, _, options) => likelyMistakes(query, options), impossibleConditions];

/** For what Elasticsearch would refuse or answer differently. */
export const portabilityLints: Lint[] = [(query, _, options) => portabilityProblems(query, options)];
