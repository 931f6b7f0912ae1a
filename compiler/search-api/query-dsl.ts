import { spacedWords } from "../../runtime/text/words.ts";
import { checkMembership } from "../check/comparison.ts";
import { deeper, type Environment } from "../check/environment.ts";
import { asPlain, type Operand } from "../check/operand.ts";
import { checkLiteralTest, checkRegexTest } from "../check/text-tests.ts";
import { nowhere } from "../diagnostics/problem.ts";
import { balanced, call, constant, literalPatternOf, logical, not, textTest } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { withPatternErrorsAt } from "../patterns/pattern.ts";
import { isRecord, type RuleRecord } from "../rule-files/record.ts";
import { lowerRange } from "./range.ts";
import { fieldOperand, literalOperand, objectWith, refusal } from "./request-values.ts";

/** These bear only on scores, which a filter has none of. */
const scoring = ["boost", "_name"];

function atLeast(tests: Expression[], wanted: unknown, where: string): Expression {
  const [, sign, digits, percent] = /^(-?)(\d+)(%?)$/.exec(`${wanted}`) ?? [];
  if (!digits) throw refusal(where, `does not support the minimum_should_match [${wanted}]`);
  const amount = percent ? Math.floor((tests.length * Number(digits)) / 100) : Number(digits);
  const least = sign ? tests.length - amount : amount;
  if (least <= 0 || least > tests.length) return constant(least <= 0);
  if (least === 1 || least === tests.length) return logical(least === 1 ? "or" : "and", tests);
  const sum = balanced(
    tests.map((test) => call("oneIfTrue", "integer", [test], 0)),
    (left, right) => call("add", "integer", [left, right]),
  );
  return call("atLeast", "boolean", [sum, constant(least)]);
}

function lowerBool(environment: Environment, value: unknown): Expression {
  const bool = objectWith(value, "bool", ["must", "filter", "should", "must_not", "minimum_should_match", ...scoring]);
  const lowerAll = (clauses: unknown): Expression[] =>
    [clauses ?? []].flat().map((clause) => lowerFilter(environment, clause));
  const required = [...lowerAll(bool.must), ...lowerAll(bool.filter)];
  const should = lowerAll(bool.should);
  const isAlone = required.length === 0 && should.length > 0;
  return logical("and", [
    ...required,
    ...lowerAll(bool.must_not).map(not),
    ...(isAlone ? [logical("or", should)] : []),
    atLeast(should, bool.minimum_should_match ?? 0, "bool"),
  ]);
}

/** `{ "field": value }`, or `{ "field": { "value": value, ...options } }`. */
function leafOf(
  field: Operand,
  given: unknown,
  where: string,
  valueKeys: string[],
  options: string[],
): [Operand, RuleRecord] {
  const settings = isRecord(given)
    ? objectWith(given, where, [...valueKeys, ...options, ...scoring])
    : { [valueKeys[0]]: given };
  return [
    literalOperand(
      field.environment,
      valueKeys.map((key) => settings[key]).find((value) => value !== undefined),
      where,
    ),
    settings,
  ];
}

const textIn = ({ value }: Operand): string => (value.kind === "constant" ? `${value.value}` : "");

function lowerWildcard(field: Operand, pattern: Operand, ignoreCase: boolean): Expression {
  if (!textIn(pattern).includes("\\")) return checkLiteralTest("wildcard", field, [pattern], ignoreCase);
  // Unlike EQL's, these wildcards can be escaped, which a regex can say.
  const regex = textIn(pattern).replace(/\\([^])|([*?])|[^]/gu, (whole, escaped = whole, wild) =>
    wild ? (wild === "*" ? ".*" : ".") : /[a-z]/i.test(escaped) ? escaped : `\\${escaped}`,
  );
  return checkRegexTest(field, [{ ...pattern, value: constant(regex) }], ignoreCase);
}

function lowerMatch(field: Operand, name: string, given: unknown, kind: "match" | "match_phrase"): Expression {
  const [query, { operator = "or", minimum_should_match }] = leafOf(
    field,
    given,
    kind,
    ["query"],
    kind === "match" ? ["operator", "minimum_should_match"] : [],
  );
  if (!/^(?:and|or)$/i.test(`${operator}`)) throw refusal(kind, `does not know the operator [${operator}]`);
  const mapped = field.environment.settings.fields?.get(name)?.type;
  const isAnalyzed = mapped
    ? mapped.includes("text")
    : field.value.type === "unknown" && query.value.type === "string" && !name.endsWith(".keyword");
  if (!isAnalyzed) return checkMembership(field, [query], false);
  const phrase = spacedWords(textIn(query))!.trim();
  if (phrase === "") return constant(false);
  const words = call("spacedWords", "string", [asPlain(field)]);
  const tests = (kind === "match" ? phrase.split(" ") : [phrase]).map((part) =>
    textTest(words, [literalPatternOf("contains", ` ${part} `, false)]),
  );
  return /and/i.test(`${operator}`)
    ? logical("and", tests)
    : logical("and", [logical("or", tests), atLeast(tests, minimum_should_match ?? 0, kind)]);
}

function lowerFieldQuery(environment: Environment, kind: string, body: unknown): Expression {
  const entries = Object.entries(objectWith(body, kind)).filter(([key]) => kind !== "terms" || !scoring.includes(key));
  if (entries.length !== 1)
    throw refusal(kind, `needs exactly one field, not [${entries.map(([key]) => key).join(", ")}]`);
  const [[name, given]] = entries;
  const field = fieldOperand(environment, name, kind);
  if (kind === "range") return lowerRange(field, given);
  if (kind === "match" || kind === "match_phrase") return lowerMatch(field, name, given, kind);
  if (kind === "terms") {
    if (!Array.isArray(given)) throw refusal(kind, "needs an array of values; it does not support a lookup");
    return given.length === 0
      ? constant(false)
      : checkMembership(
          field,
          given.map((value) => literalOperand(environment, value, kind)),
          false,
        );
  }
  const [value, { case_insensitive: ignoreCase = false }] = leafOf(
    field,
    given,
    kind,
    kind === "wildcard" ? ["value", "wildcard"] : ["value"],
    ["case_insensitive"],
  );
  if (typeof ignoreCase !== "boolean") throw refusal(kind, "needs true or false for [case_insensitive]");
  if (kind === "term") return checkMembership(field, [value], ignoreCase);
  return withPatternErrorsAt(nowhere, () =>
    kind === "prefix"
      ? checkLiteralTest("prefix", field, [value], ignoreCase)
      : lowerWildcard(field, value, ignoreCase),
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
  if (kind === "match_all") return constant(!!objectWith(body, kind, scoring));
  if (kind === "exists")
    return call("isPresent", "boolean", [
      fieldOperand(environment, objectWith(body, kind, ["field", ...scoring]).field, kind).value,
    ]);
  if (["term", "terms", "range", "prefix", "wildcard", "match", "match_phrase"].includes(kind))
    return lowerFieldQuery(environment, kind, body);
  throw refusal("filter", `does not support the query [${kind}]`);
}
