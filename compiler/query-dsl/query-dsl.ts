import { deeper, type Environment } from "../check/operands/environment.ts";
import { nowhere } from "../diagnostics/problem.ts";
import { call, constant, logical, not } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { withPatternErrorsAt } from "../patterns/pattern.ts";
import { queriedField } from "./field-kinds.ts";
import { lowerMatch } from "./match.ts";
import { lowerRange } from "./range.ts";
import { fieldOperand, flagIn, leafOf, literalOperand, objectWith, refusal, scoring } from "./request-values.ts";
import { enoughOf } from "./should-match.ts";
import { lowerPrefix, lowerTerms, lowerWildcard } from "./term-queries.ts";

const boolKeys = ["must", "filter", "should", "must_not", "minimum_should_match", "adjust_pure_negative", ...scoring];

function lowerBool(environment: Environment, value: unknown): Expression {
  const bool = objectWith(value, "bool", boolKeys);
  if (!flagIn(bool, "adjust_pure_negative", "bool", true))
    throw refusal("bool", "does not support [adjust_pure_negative] being false");
  const lowerAll = (clauses: unknown): Expression[] =>
    [clauses ?? []].flat().map((clause) => lowerFilter(environment, clause));
  const required = [...lowerAll(bool.must), ...lowerAll(bool.filter)];
  const excluded = lowerAll(bool.must_not);
  const should = lowerAll(bool.should);
  const enough = enoughOf(should, bool.minimum_should_match, "bool");
  if (required.length + excluded.length + should.length === 0) return constant(true);
  const isAlone = required.length === 0 && should.length > 0;
  return logical("and", [...required, ...excluded.map(not), ...(isAlone ? [logical("or", should)] : []), enough]);
}

function lowerFieldQuery(environment: Environment, kind: string, body: unknown): Expression {
  const entries = Object.entries(objectWith(body, kind)).filter(
    ([key, value]) => kind !== "terms" || !scoring.includes(key) || Array.isArray(value),
  );
  if (entries.length !== 1)
    throw refusal(kind, `needs exactly one field, not [${entries.map(([key]) => key).join(", ")}]`);
  const [[name, given]] = entries;
  const mapped = environment.settings.fields?.get(name)?.type;
  if (mapped?.endsWith("_range")) throw refusal(kind, `does not support [${name}], a field of type [${mapped}]`);
  const field = queriedField(fieldOperand(environment, name, kind), name);
  if (kind === "range") return lowerRange(field, given);
  if (kind === "match" || kind === "match_phrase") return lowerMatch(field, given, kind);
  if (kind === "terms") {
    if (!Array.isArray(given)) throw refusal(kind, "needs an array of values; it does not support a lookup");
    const values = given.map((value) => literalOperand(environment, value, kind));
    return lowerTerms(field, values, false);
  }
  const valueKeys = kind === "wildcard" ? ["value", "wildcard"] : ["value"];
  // The rewrite method chooses how Lucene scores the terms that a pattern finds.
  const optionKeys = kind === "term" ? ["case_insensitive"] : ["case_insensitive", "rewrite"];
  const { value, options } = leafOf(field, given, kind, valueKeys, optionKeys);
  const ignoreCase = flagIn(options, "case_insensitive", kind);
  if (kind === "term") return lowerTerms(field, [value], ignoreCase);
  return withPatternErrorsAt(nowhere, () =>
    (kind === "prefix" ? lowerPrefix : lowerWildcard)(field, value, ignoreCase),
  );
}

/** Lowers a query of Elasticsearch's Query DSL to a condition. */
export function lowerFilter(outer: Environment, query: unknown): Expression {
  const environment = deeper(outer, nowhere);
  if (Array.isArray(query)) return lowerBool(environment, { filter: query });
  const entries = Object.entries(objectWith(query, "filter"));
  if (entries.length !== 1)
    throw refusal("filter", `needs exactly one query in each object, not [${entries.map(([key]) => key).join(", ")}]`);
  const [[kind, body]] = entries;
  if (kind === "bool") return lowerBool(environment, body);
  if (kind === "constant_score") {
    const { filter } = objectWith(body, kind, ["filter", ...scoring]);
    if (filter === undefined) throw refusal(kind, "needs a [filter]");
    return lowerFilter(environment, filter);
  }
  if (kind === "match_all" || kind === "match_none") {
    objectWith(body, kind, scoring);
    return constant(kind === "match_all");
  }
  if (kind === "exists")
    return call("isPresent", "boolean", [
      fieldOperand(environment, objectWith(body, kind, ["field", ...scoring]).field, kind).value,
    ]);
  if (["term", "terms", "range", "prefix", "wildcard", "match", "match_phrase"].includes(kind))
    return lowerFieldQuery(environment, kind, body);
  throw refusal("filter", `does not support the query [${kind}]`);
}
