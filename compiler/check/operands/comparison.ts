import { coerceNumber, spelledNumber } from "../../../runtime/values/numbers.ts";
import { isNumeric, type Numeric } from "../../../runtime/values/scalars.ts";
import { balanced, call, constant, isNull, literalPatternOf, logical, not, textTest } from "../../ir/build.ts";
import { type Expression, familyOf, isNumberType, type NumberPattern, type TextPattern } from "../../ir/expression.ts";
import type { ComparisonOperator } from "../../parse/ast.ts";
import { isEndgame } from "./environment.ts";
import { fieldOrChoice } from "./logic.ts";
import { asWhole, folded, isCaseless, type Operand } from "./operand.ts";
import { starPattern } from "./star-pattern.ts";
import { addressEquality, checkComparable, dateEquality, typedSides } from "./typed-comparison.ts";

const orderings = { "<": "lessThan", "<=": "atMost", ">": "greaterThan", ">=": "atLeast" } as const;

const isMissing = (value: Expression): Expression => not(call("isPresent", "boolean", [asWhole(value)]));
const isOptional = ({ node }: Operand): boolean => node.kind === "field" && node.isOptional;

/** A keyword holds text, even where an event writes it as a number. */
const asKeyword = (value: Expression): Expression =>
  value.kind === "field" && value.type === "string" ? call("textOf", "string", [value]) : value;

/** The tests, any of which makes the subject equal a literal. */
function literalEqualities(
  subject: Expression,
  literal: unknown,
  ignoreCase: boolean,
  expandsStars: boolean,
): Expression[] {
  const numberTest = (value: Numeric, reader: NumberPattern["reader"]): Expression =>
    textTest(subject, [{ kind: "number", value, reader }]);
  const fieldType = subject.kind === "field" ? subject.type : "unknown";
  const coerced = isNumberType(fieldType) ? coerceNumber(literal) : null;
  if (coerced !== null) return [numberTest(coerced, "coerceNumber")];
  const isText = fieldType === "string" || fieldType === "version";
  if (isNumeric(literal) && !isText) return [numberTest(literal, "spelledNumber")];
  const text = `${literal}`;
  if (expandsStars && text.includes("*")) return [textTest(subject, [starPattern(text)])];
  const ofText = textTest(subject, [literalPatternOf("equals", text, ignoreCase)]);
  // A number's own text finds it too, but not another spelling, such as "1.0".
  const spelt = isText ? null : spelledNumber(text);
  const isUsual = spelt === null || (typeof spelt === "number" && `${spelt}` === text && Math.abs(spelt) < 2 ** 53);
  return isUsual ? [ofText] : [ofText, numberTest(spelt, "onlyNumber")];
}

function checkEquality(left: Operand, right: Operand, isWrittenCaseless: boolean, expandsStars: boolean): Expression {
  const ignoreCase = isWrittenCaseless || isCaseless(left.value) || isCaseless(right.value);
  if (isNull(left.value) || isNull(right.value)) {
    // Only the word null asks whether a value is missing. A null that was computed equals nothing.
    if (right.node.kind === "literal" && isNull(right.value)) return isMissing(left.value);
    if (left.node.kind === "literal" && isNull(left.value)) return isMissing(right.value);
    return isNull(left.value) ? left.value : right.value;
  }
  checkComparable(left, right, false);
  checkComparable(right, left, false);
  const ofRange =
    addressEquality(left, right) ??
    addressEquality(right, left) ??
    dateEquality(left, right) ??
    dateEquality(right, left);
  if (ofRange) return ofRange;
  const typed = typedSides(left, right, "==");
  if (typed) return orBothMissing(call("equal", "boolean", typed), left, right);
  if (right.value.kind === "constant") {
    const subject =
      right.value.type === "boolean" && isEndgame(left.environment) ? fieldOrChoice(left.value) : left.value;
    return anyTest(subject, literalEqualities(subject, right.value.value, ignoreCase, expandsStars));
  }
  if (left.value.kind === "constant") return checkEquality(right, left, ignoreCase, expandsStars);
  const sides = [left.value, right.value];
  const equal = isEndgame(left.environment)
    ? call("equalAsWholes", "boolean", sides.map(asWhole))
    : call(
        "equal",
        "boolean",
        sides.map((value) => folded(asKeyword(value), ignoreCase)),
      );
  return orBothMissing(equal, left, right);
}

function orBothMissing(equal: Expression, left: Operand, right: Operand): Expression {
  if (!isOptional(left) || !isOptional(right)) return equal;
  return logical("or", [equal, logical("and", [isMissing(left.value), isMissing(right.value)])]);
}

export function checkComparison(operator: ComparisonOperator, left: Operand, right: Operand): Expression {
  const endgame = isEndgame(left.environment);
  if (operator === "==" || operator === "!=") {
    const equal = checkEquality(left, right, endgame, endgame);
    if (operator === "==") return equal;
    return endgame ? call("negation", "boolean", [equal]) : not(equal);
  }
  checkComparable(left, right, true);
  checkComparable(right, left, true);
  const ignoreCase = endgame || isCaseless(left.value) || isCaseless(right.value);
  const sides =
    typedSides(left, right, operator) ?? [left, right].map(({ value }) => folded(asKeyword(value), ignoreCase));
  return call(orderings[operator], "boolean", sides);
}

const alternativesOf = (test: Expression): Expression[] =>
  test.kind === "call" && test.callee === "disjunction" ? test.args.flatMap(alternativesOf) : [test];

/** Holds if any test does, and is otherwise null if any is. The literals of a list become one test. */
export function anyTest(subject: Expression, tests: Expression[]): Expression {
  const patternsOfFamily = new Map<string, TextPattern[]>();
  const others: Expression[] = [];
  for (const test of tests.flatMap(alternativesOf)) {
    if (test.kind !== "text" || test.subject !== subject) {
      others.push(test);
      continue;
    }
    if (!patternsOfFamily.has(familyOf(test))) patternsOfFamily.set(familyOf(test), []);
    patternsOfFamily.get(familyOf(test))!.push(...test.patterns);
  }
  const merged = [...[...patternsOfFamily.values()].map((patterns) => textTest(subject, patterns)), ...others];
  return balanced(merged, (left, right) => call("disjunction", "boolean", [left, right], 0));
}

/** A null that is written in a list is dropped, so that it does not find a missing field. */
export function withoutNulls(values: Operand[]): Operand[] {
  return values.filter(({ value, node }) => node.kind !== "literal" || !isNull(value));
}

export function checkMembership(subject: Operand, values: Operand[], ignoreCase: boolean): Expression {
  // In Endgame a null in the list asks whether the value is missing.
  const listed = isEndgame(subject.environment) ? values : withoutNulls(values);
  if (listed.length === 0) return constant(null);
  // The list asks about the subject, which a null that is written does not turn into a question about the list.
  if (isNull(subject.value) && !isEndgame(subject.environment)) return subject.value;
  return anyTest(
    subject.value,
    listed.map((value) => checkEquality(subject, value, ignoreCase, false)),
  );
}
