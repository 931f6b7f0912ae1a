import { call, isNull, literalPatternOf, logical, not, textTest } from "../ir/build.ts";
import type { Expression, TextPattern } from "../ir/expression.ts";
import type { ComparisonOperator } from "../parse/ast.ts";
import { asDate, folded, type Operand } from "./operand.ts";

const orderings = { "<": "lessThan", "<=": "atMost", ">": "greaterThan", ">=": "atLeast" } as const;

const isMissing = (value: Expression): Expression => not(call("isPresent", "boolean", [value]));
const isOptional = ({ node }: Operand): boolean => node.kind === "field" && node.isOptional;
const isDate = ({ value }: Operand): boolean => value.type === "date";

/** Equality with a literal is equality of text, which is what makes 0 equal "0". */
function equalityPattern(literal: unknown, ignoreCase: boolean): TextPattern {
  return typeof literal === "number"
    ? { kind: "number", value: literal }
    : literalPatternOf("equals", `${literal}`, ignoreCase);
}

function checkEquality(left: Operand, right: Operand, ignoreCase: boolean): Expression {
  if (isNull(left.value) || isNull(right.value)) {
    // Only the word null asks whether a value is missing. A null that was computed equals nothing.
    if (right.node.kind === "literal" && isNull(right.value)) return isMissing(left.value);
    if (left.node.kind === "literal" && isNull(left.value)) return isMissing(right.value);
    return isNull(left.value) ? left.value : right.value;
  }
  if (isDate(left) || isDate(right)) return call("equal", "boolean", [asDate(left), asDate(right)]);
  if (right.value.kind === "constant") return textTest(left.value, [equalityPattern(right.value.value, ignoreCase)]);
  if (left.value.kind === "constant") return checkEquality(right, left, ignoreCase);
  const equal = call("equal", "boolean", [folded(left.value, ignoreCase), folded(right.value, ignoreCase)]);
  if (!isOptional(left) || !isOptional(right)) return equal;
  return logical("or", [equal, logical("and", [isMissing(left.value), isMissing(right.value)])]);
}

export function checkComparison(operator: ComparisonOperator, left: Operand, right: Operand): Expression {
  if (operator === "==") return checkEquality(left, right, false);
  if (operator === "!=") return not(checkEquality(left, right, false));
  const args = isDate(left) || isDate(right) ? [asDate(left), asDate(right)] : [left.value, right.value];
  return call(orderings[operator], "boolean", args);
}

/** One test for all the literals of a list, so that it is null when its subject is. */
export function anyTest(subject: Expression, tests: Expression[]): Expression {
  const isOfSubject = (test: Expression): boolean => test.kind === "text" && test.subject === subject;
  const patterns = tests.flatMap((test) => (test.kind === "text" && isOfSubject(test) ? test.patterns : []));
  const merged = [
    ...(tests.some(isOfSubject) ? [textTest(subject, patterns)] : []),
    ...tests.filter((test) => !isOfSubject(test)),
  ];
  return merged.length === 1 || merged.every(isNull) ? merged[0] : logical("or", merged);
}

export function checkMembership(subject: Operand, values: Operand[], ignoreCase: boolean): Expression {
  return anyTest(
    subject.value,
    values.map((value) => checkEquality(subject, value, ignoreCase)),
  );
}
