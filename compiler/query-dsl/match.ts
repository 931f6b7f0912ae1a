import { spacedWords } from "../../runtime/text/words.ts";
import type { JsonRecord } from "../basics/record.ts";
import type { Operand } from "../check/operands/operand.ts";
import { Problem } from "../diagnostics/problem.ts";
import { constant, literalPatternOf, logical, not, textTest } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { holdsAddress, holdsDateText, type QueriedField } from "./field-kinds.ts";
import { flagIn, leafOf, refusal, textIn } from "./request-values.ts";
import { enoughOf } from "./should-match.ts";
import { isBlock, isDay, lowerTerms, wordsOf } from "./term-queries.ts";

type MatchKind = "match" | "match_phrase";

/** These bear only on fuzziness and synonyms. Some clients send them with every query. */
const idleOptions = [
  "prefix_length",
  "max_expansions",
  "fuzzy_transpositions",
  "fuzzy_rewrite",
  "auto_generate_synonyms_phrase_query",
];

const optionsOf: Record<MatchKind, string[]> = {
  match: ["operator", "minimum_should_match", "zero_terms_query", "lenient", ...idleOptions],
  match_phrase: ["zero_terms_query", "slop"],
};

function checkOptions({ operator = "or", zero_terms_query = "none", slop = 0 }: JsonRecord, kind: MatchKind): void {
  if (!/^(?:and|or)$/i.test(`${operator}`)) throw refusal(kind, `does not know the operator [${operator}]`);
  if (!/^(?:none|all)$/i.test(`${zero_terms_query}`))
    throw refusal(kind, `does not know the zero_terms_query [${zero_terms_query}]`);
  if (`${slop}` !== "0") throw refusal(kind, "does not support a [slop] other than 0");
}

function wordsTest(field: Operand, query: Operand, options: JsonRecord, kind: MatchKind): Expression {
  const phrase = spacedWords(textIn(query))!.trim();
  if (phrase === "") return constant(/all/i.test(`${options.zero_terms_query}`));
  const words = wordsOf(field);
  const tests = (kind === "match" ? phrase.split(" ") : [phrase]).map((part) =>
    textTest(words, [literalPatternOf("contains", ` ${part} `, false)]),
  );
  const enough = enoughOf(tests, options.minimum_should_match, kind);
  // One word makes no bool query, to which alone a minimum applies.
  if (tests.length === 1 || /and/i.test(`${options.operator}`)) return logical("and", tests);
  return logical("and", [logical("or", tests), enough]);
}

function exactTest(field: QueriedField, query: Operand, isLenient: boolean): Expression {
  try {
    return lowerTerms(field, [query], false);
  } catch (error) {
    const isOfType = error instanceof Problem && ["wrong-type", "invalid-date", "invalid-block"].includes(error.code);
    if (isLenient && isOfType) return constant(false);
    throw error;
  }
}

export function lowerMatch(field: QueriedField, given: unknown, kind: MatchKind): Expression {
  const { value: query, options } = leafOf(field, given, kind, ["query"], optionsOf[kind]);
  checkOptions(options, kind);
  const isLenient = flagIn(options, "lenient", kind);
  if (field.mapping === "text") return wordsTest(field, query, options, kind);
  const isKeyword = field.mapping === "exact" || field.environment.settings.assumedType !== undefined;
  if (isKeyword || query.value.type !== "string") return exactTest(field, query, isLenient);
  const ofWords = wordsTest(field, query, options, kind);
  if (!isBlock(query) && !isDay(query)) return ofWords;
  // As words, 2026-03-02 would find every date of 2026.
  const isTyped = isBlock(query) ? holdsAddress(field) : holdsDateText(field);
  return logical("or", [lowerTerms(field, [query], false), logical("and", [not(isTyped), ofWords])]);
}
