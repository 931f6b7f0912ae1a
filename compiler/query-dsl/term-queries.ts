// The queries that take their value as it is: term, terms, prefix and wildcard.
import { parseBlock } from "../../runtime/values/address.ts";
import { checkMembership } from "../check/operands/comparison.ts";
import { asDate, asPlain, type Operand } from "../check/operands/operand.ts";
import { checkBlockTest, checkLiteralTest, checkRegexTest } from "../check/operands/text-tests.ts";
import { dateFromText } from "../dates/date-math.ts";
import { call, constant, literalPatternOf, logical, textTest } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type { QueriedField } from "./field-kinds.ts";
import { operandOf, textIn } from "./request-values.ts";

export const isBlock = (value: Operand): boolean => textIn(value).includes("/") && parseBlock(textIn(value)) !== null;

export const isDay = (value: Operand): boolean =>
  /^\d{4}-\d\d-\d\d/.test(textIn(value)) && dateFromText(textIn(value), { roundsUp: false, zone: null }) !== undefined;

/** The field's words in lower case, each between spaces. */
export const wordsOf = (field: Operand): Expression => call("spacedWords", "string", [asPlain(field)]);

/** A value with a space in it is no word, nor the start of one. */
function wordTest(field: Operand, values: Operand[], end: " " | "", ignoreCase: boolean): Expression {
  const patterns = values
    .map(textIn)
    .filter((text) => !text.includes(" ") && text + end !== " ")
    .map((text) => literalPatternOf("contains", ` ${text}${end}`, ignoreCase));
  return patterns.length > 0 ? textTest(wordsOf(field), patterns) : constant(false);
}

export function lowerTerms(field: QueriedField, values: Operand[], ignoreCase: boolean): Expression {
  if (values.length === 0) return constant(false);
  if (field.mapping === "text") return wordTest(field, values, " ", ignoreCase);
  const ofValue = checkMembership(field, values, ignoreCase);
  if (field.mapping === "exact") return ofValue;
  // With no mapping, the field may hold addresses or dates, which a block or a day covers.
  const blocks = values.filter(isBlock);
  const days = values.filter(isDay);
  return logical("or", [
    ofValue,
    ...(blocks.length > 0 ? [checkBlockTest(field, blocks)] : []),
    ...(days.length > 0 ? [checkMembership({ ...field, value: asDate(field) }, days, false)] : []),
  ]);
}

export function lowerPrefix(field: QueriedField, prefix: Operand, ignoreCase: boolean): Expression {
  return field.mapping === "text"
    ? wordTest(field, [prefix], "", ignoreCase)
    : checkLiteralTest("prefix", field, [prefix], ignoreCase);
}

function regexOf(wildcard: string, anyCharacter: string): string {
  return wildcard.replace(/\\([^])|([*?])|[^]/gu, (whole, escaped = whole, wild) => {
    if (wild) return wild === "*" ? `${anyCharacter}*` : anyCharacter;
    return /[a-z]/i.test(escaped) ? escaped : `\\${escaped}`;
  });
}

export function lowerWildcard(field: QueriedField, pattern: Operand, ignoreCase: boolean): Expression {
  const text = textIn(pattern);
  const regexTest = (subject: Operand, regex: string): Expression =>
    checkRegexTest(subject, [operandOf(field.environment, constant(regex))], ignoreCase);
  if (field.mapping === "text") {
    if (text.includes(" ")) return constant(false);
    return regexTest({ ...field, value: wordsOf(field) }, `.* ((${regexOf(text, "[^ ]") || "#"})&.+) .*`);
  }
  // Unlike EQL's, these wildcards can be escaped, which a regex can say.
  return text.includes("\\")
    ? regexTest(field, regexOf(text, "."))
    : checkLiteralTest("wildcard", field, [pattern], ignoreCase);
}
