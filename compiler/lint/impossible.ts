import type { CheckOptions } from "../check/operands/environment.ts";
import { Problem } from "../diagnostics/problem.ts";
import { constant, textTest } from "../ir/build.ts";
import { conjunctsOf, type Expression, type Field, fieldKey, type TextTest } from "../ir/expression.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type * as ast from "../parse/ast.ts";
import { eventQueriesOf } from "../parse/walk.ts";

/** Comparing tests in pairs is for conditions that people wrote. */
const maxConjuncts = 200;

const textOfTest = (test: Expression): string =>
  JSON.stringify(test, (key, value) => (key === "span" ? undefined : typeof value === "bigint" ? `${value}` : value));
const isFieldTest = (test: Expression): test is TextTest & { subject: Field } =>
  test.kind === "text" && test.subject.kind === "field";

/** The only texts that pass a test; undefined if there are others. */
function allowedTexts({ patterns }: TextTest): string[] | undefined {
  const texts = patterns.map((pattern) => {
    if (pattern.kind === "number") return `${pattern.value}`;
    return pattern.kind === "equals" && !pattern.ignoreCase ? pattern.text : undefined;
  });
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

function passes(text: string, { patterns }: TextTest): boolean {
  const result = textTest(constant(text), patterns);
  return result.kind === "constant" && result.value === true;
}

function hasOneValue({ path, view, root }: Field, { fields }: CheckOptions): boolean {
  const above = path.map((_, length) => fields?.get(path.slice(0, length).join(".")));
  return (
    view === "single" ||
    (root.kind === "event" &&
      fields?.get(path.join("."))?.isArray === false &&
      !above.some((holder) => holder?.isArray))
  );
}

function testedValueOf(test: Expression): Expression | undefined {
  if (test.kind === "text") return test.subject;
  return test.kind === "call" ? test.args[0] : undefined;
}

/** Can `first` not hold together with `second`? Two values of one field conflict only if it is known to be no array. */
function conflicts(first: Expression, second: Expression, settings: CheckOptions): boolean {
  const other = second.kind === "not" ? second.operand : second;
  if (second.kind === "not" && textOfTest(first) === textOfTest(other)) return true;
  const isStrict = first.kind !== "call" || first.strictArgs > 0;
  const field = isStrict ? testedValueOf(first) : undefined;
  const otherField = testedValueOf(other);
  if (field?.kind !== "field" || otherField?.kind !== "field" || fieldKey(field) !== fieldKey(otherField)) return false;
  if (second.kind === "not" && other.kind === "call" && other.callee === "isPresent") return true;
  const allowed =
    isFieldTest(first) && isFieldTest(other) && first.patterns.length < 1000 ? allowedTexts(first) : undefined;
  if (!allowed || other.kind !== "text") return false;
  return second.kind === "not"
    ? allowed.every((text) => passes(text, other))
    : hasOneValue(field, settings) && !allowed.some((text) => passes(text, other));
}

function cannotHold(condition: Expression, settings: CheckOptions): boolean {
  if (condition.kind === "constant") return condition.value !== true;
  if (condition.kind === "or") return condition.operands.every((operand) => cannotHold(operand, settings));
  if (condition.kind === "text") return condition.patterns.length === 0;
  const parts = conjunctsOf(condition);
  if (parts.length === 1 || parts.length > maxConjuncts) return false;
  return parts.some(
    (first) =>
      cannotHold(first, settings) || parts.some((second) => first !== second && conflicts(first, second, settings)),
  );
}

export function* impossibleConditions(
  query: ast.Query,
  { stages }: CheckedRule,
  settings: CheckOptions,
): Generator<Problem> {
  for (const [stage, { condition }] of eventQueriesOf(query).entries()) {
    // The word false says what it means.
    if (condition.kind !== "literal" && cannotHold(stages[stage].condition, settings))
      yield new Problem("never-holds", condition);
  }
}
