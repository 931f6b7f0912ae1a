// A front end for the parts of a search request that are not EQL. It yields IR, and no other phase knows of it.
import type { JsonRecord } from "../basics/record.ts";
import { type CheckOptions, createEnvironment } from "../check/index.ts";
import { asPlain } from "../check/operands/operand.ts";
import { CompileError, isError, locate } from "../diagnostics/diagnostic.ts";
import { Problem } from "../diagnostics/problem.ts";
import type { Expression } from "../ir/expression.ts";
import { lowerFilter } from "./query-dsl.ts";
import { fieldOperand, refusal } from "./request-values.ts";
import { runtimeFieldResolver } from "./runtime-fields.ts";

export interface RequestParts {
  /** A query of the Query DSL that every event must meet. */
  filter?: unknown;
  /** The request's `runtime_mappings`. */
  runtimeFields?: JsonRecord;
}

export interface LoweredRequest {
  /** With which to check the query, so that it sees the runtime fields. */
  options: CheckOptions;
  filter?: Expression;
  /** The value of each runtime field, in their order. */
  runtimeValues: Expression[];
}

function lowerParts({ filter, runtimeFields = {} }: RequestParts, given: CheckOptions): LoweredRequest {
  const names = Object.keys(runtimeFields);
  const fixedFields = [given.categoryField, given.timestampField, given.tiebreakerField, given.implicitJoinKeyField];
  const fixed = names.find((name) => fixedFields.includes(name));
  if (fixed) {
    throw refusal(
      `runtime_mappings.${fixed}`,
      "cannot be the category, the timestamp, the tiebreaker or the implicit join key",
    );
  }
  const options = { ...given, resolveField: runtimeFieldResolver(runtimeFields) };
  const problems: Problem[] = [];
  const environment = createEnvironment(options, problems);
  const lowered = {
    options,
    filter: filter === undefined ? undefined : lowerFilter(environment, filter),
    runtimeValues: names.map((name) => asPlain(fieldOperand(environment, name, "runtime_mappings"))),
  };
  const error = problems.find(isError);
  if (error) throw error;
  return lowered;
}

/** Its errors point at the request, since the lines of the query have nothing to do with them. */
export function lowerRequest(parts: RequestParts, options: CheckOptions): LoweredRequest {
  try {
    return lowerParts(parts, options);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const problem = error.code === "invalid-request" ? error : refusal("request", `is invalid: ${error.message}`);
    throw new CompileError([locate(problem, "request")]);
  }
}

export { alternativesOf, datePatternOf, lettersIn, type PatternPart } from "./date-patterns.ts";
