import { balanced, call, isNull, literalPatternOf, logical, not, textTest } from "../ir/build.ts";
import type { Expression, TextPattern } from "../ir/expression.ts";
import type { ComparisonOperator } from "../parse/ast.ts";
import { starPattern } from "../patterns/star-pattern.ts";

import { isEndgame } from "./environment.ts";
import { fieldOrChoice } from "./logic.ts";
import { asWhole, folded, type Operand } from "./operand.ts";
import { addressEquality, checkComparable, typedSides } from "./typed-comparison.ts";

const orderings = { "<": "lessThan", "<=": "atMost", ">": "greaterThan", ">=": "atLeast" } as const;

const isMissing = (value: Expression): Expression => not(call("isPresent", "boolean", [asWhole(value)]));
const isOptional = ({ node }: Operand): boolean => node.kind === "field" && node.isOptional;

/** Equality with a literal is equality of text, which is what makes 0 equal "0". */
function equalityPattern(literal: unknown, ignoreCase: boolean, expandsStars: boolean): TextPattern {
  if (typeof literal === "number") return { kind: "number", value: literal };
  return expandsStars && `${literal}`.includes("*")
    ? starPattern(`${literal}`)
    : literalPatternOf("equals", `${literal}`, ignoreCase);
}

function checkEquality(left: Operand, right: Operand, ignoreCase: boolean, expandsStars: boolean): Expression {
  if (isNull(left.value) || isNull(right.value)) {
    // Only the word null asks whether a value is missing. A null that was computed equals nothing.
    if (right.node.kind === "literal" && isNull(right.value)) return isMissing(left.value);
    if (left.node.kind === "literal" && isNull(left.value)) return isMissing(right.value);
    return isNull(left.value) ? left.value : right.value;
  }
  checkComparable(left, right, false);
  checkComparable(right, left, false);
  const ofAddress = addressEquality(left, right) ?? addressEquality(right, left);
  if (ofAddress) return ofAddress;
  const typed = typedSides(left, right, false);
  if (typed) return call("equal", "boolean", typed);
  if (right.value.kind === "constant") {
    const subject =
      right.value.type === "boolean" && isEndgame(left.environment) ? fieldOrChoice(left.value) : left.value;
    return textTest(subject, [equalityPattern(right.value.value, ignoreCase, expandsStars)]);
  }
  if (left.value.kind === "constant") return checkEquality(right, left, ignoreCase, expandsStars);
  // To Endgame an array is a value, which can equal another.
  const comparable = ({ value, environment }: Operand): Expression =>
    isEndgame(environment) ? call("foldedIdentityOf", "string", [asWhole(value)]) : folded(value, ignoreCase);
  const equal = call("equal", "boolean", [comparable(left), comparable(right)]);
  if (!isOptional(left) || !isOptional(right)) return equal;
  return logical("or", [equal, logical("and", [isMissing(left.value), isMissing(right.value)])]);
}

export function checkComparison(operator: ComparisonOperator, left: Operand, right: Operand): Expression {
  const endgame = isEndgame(left.environment);
  if (operator === "==" || operator === "!=") {
    const equal = checkEquality(left, right, endgame, endgame);
    return operator === "==" ? equal : endgame ? call("negation", "boolean", [equal]) : not(equal);
  }
  checkComparable(left, right, true);
  checkComparable(right, left, true);
  return call(
    orderings[operator],
    "boolean",
    typedSides(left, right, true) ?? [folded(left.value, endgame), folded(right.value, endgame)],
  );
}

/** One test for all the literals of a list, so that it is null when its subject is. */
export function anyTest(subject: Expression, tests: Expression[], { environment }: Operand): Expression {
  const isOfSubject = (test: Expression): boolean => test.kind === "text" && test.subject === subject;
  const patterns = tests.flatMap((test) => (test.kind === "text" && isOfSubject(test) ? test.patterns : []));
  const merged = [
    ...(tests.some(isOfSubject) ? [textTest(subject, patterns)] : []),
    ...tests.filter((test) => !isOfSubject(test)),
  ];
  if (merged.length === 1 || merged.every(isNull)) return merged[0];
  return isEndgame(environment)
    ? balanced(merged, (left, right) => call("disjunction", "boolean", [left, right], 0))
    : logical("or", merged);
}

export function checkMembership(subject: Operand, values: Operand[], ignoreCase: boolean): Expression {
  return anyTest(
    subject.value,
    values.map((value) => checkEquality(subject, value, ignoreCase, false)),
    subject,
  );
}
