import type { CheckOptions } from "../check/operands/environment.ts";
import { Problem } from "../diagnostics/problem.ts";
import { constant, textTest } from "../ir/build.ts";
import { conjunctsOf, type Expression, type Field, fieldKey, type TextTest } from "../ir/expression.ts";
import type * as ast from "../parse/ast.ts";
import { eventQueriesOf } from "../parse/walk.ts";
import { ecsSchema } from "../schema/ecs.ts";
import type { LintedRule } from "./linted-rule.ts";

/** Comparing tests in pairs is for conditions that people wrote. */
const maxConjuncts = 200;

const textsOfTests = new WeakMap<Expression, string>();

function textOfTest(test: Expression): string {
  const plain = (key: string, value: unknown): unknown =>
    key === "span" ? undefined : typeof value === "bigint" ? `${value}` : value;
  if (!textsOfTests.has(test)) textsOfTests.set(test, JSON.stringify(test, plain));
  return textsOfTests.get(test)!;
}

const isFieldTest = (test: Expression): test is TextTest & { subject: Field } =>
  test.kind === "text" && test.subject.kind === "field";

const ignoresCase = ({ patterns }: TextTest): boolean =>
  patterns.every((pattern) => "ignoreCase" in pattern && pattern.ignoreCase);

/** The only texts that pass a test, as far as `other` can tell them apart; undefined if there are more. */
function allowedTexts({ patterns }: TextTest, other: TextTest): string[] | undefined {
  const texts = patterns.map((pattern) => {
    if (pattern.kind === "number") return `${pattern.value}`;
    const isWhole = pattern.kind === "equals" || (pattern.kind === "wildcard" && !/[*?]/.test(pattern.text));
    return isWhole && "text" in pattern && (!pattern.ignoreCase || ignoresCase(other)) ? pattern.text : undefined;
  });
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

function passes(text: string, { patterns }: TextTest): boolean {
  const result = textTest(constant(text), patterns);
  return result.kind === "constant" && result.value === true;
}

function hasOneValue({ path, view, root }: Field, { fields = ecsSchema() }: CheckOptions): boolean {
  const above = path.map((_, length) => fields.get(path.slice(0, length).join(".")));
  return (
    view === "single" ||
    (root.kind === "event" && fields.get(path.join("."))?.isArray === false && !above.some((holder) => holder?.isArray))
  );
}

function testedValueOf(test: Expression): Expression | undefined {
  if (test.kind === "text") return test.subject;
  return test.kind === "call" ? test.args[0] : undefined;
}

const isLowerBound: Record<string, boolean> = { greaterThan: true, atLeast: true, lessThan: false, atMost: false };

/** As in `x > 5 and x < 3`. */
function boundsCross(lower: Expression, upper: Expression): boolean {
  if (lower.kind !== "call" || upper.kind !== "call") return false;
  const [least, most] = [lower, upper].map(({ args }) => (args[1]?.kind === "constant" ? args[1].value : undefined));
  if (isLowerBound[lower.callee] !== true || isLowerBound[upper.callee] !== false) return false;
  if (typeof least !== "number" || typeof most !== "number") return false;
  return least > most || (least === most && (lower.callee === "greaterThan" || upper.callee === "lessThan"));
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
  if (boundsCross(first, second)) return hasOneValue(field, settings);
  const allowed =
    isFieldTest(first) && isFieldTest(other) && first.patterns.length < 1000 ? allowedTexts(first, other) : undefined;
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

function cannotHoldAmong(branch: Expression, around: Expression[], settings: CheckOptions): boolean {
  const contradicts = (own: Expression): boolean =>
    around.some((other) => conflicts(own, other, settings) || conflicts(other, own, settings));
  return cannotHold(branch, settings) || conjunctsOf(branch).some(contradicts);
}

/** The branches of each `or` that cannot hold together with the tests around it. */
function* deadBranches(node: ast.Expression, around: Expression[], rule: LintedRule): Generator<Problem> {
  if ((node.kind !== "and" && node.kind !== "or") || node.operands.length + around.length > maxConjuncts) return;
  const conditionOf = (operand: ast.Expression): Expression => rule.trace.get(operand)?.condition ?? constant(true);
  for (const operand of node.operands) {
    const siblings = node.kind === "and" ? node.operands.filter((other) => other !== operand) : [];
    const isBranch = node.kind === "or" && operand.kind !== "literal";
    if (isBranch && cannotHoldAmong(conditionOf(operand), around, rule.options))
      yield new Problem("dead-branch", operand);
    else if (operand.kind === "and" || operand.kind === "or")
      yield* deadBranches(operand, [...around, ...siblings.flatMap((other) => conjunctsOf(conditionOf(other)))], rule);
  }
}

export function* impossibleConditions(rule: LintedRule): Generator<Problem> {
  for (const { condition: written } of eventQueriesOf(rule.query)) {
    // The word false says what it means.
    if (written.kind === "literal") continue;
    if (cannotHold(rule.trace.get(written)!.condition, rule.options)) yield new Problem("never-holds", written);
    else yield* deadBranches(written, [], rule);
  }
}

/** As in `name != "a" or name != "b"`. */
export function* needlessInequalities({ nodes, fieldNames }: LintedRule): Generator<Problem> {
  for (const node of nodes) {
    const unequalTo = new Map<string, unknown>();
    for (const operand of node.kind === "or" ? node.operands : []) {
      if (operand.kind !== "comparison" || operand.operator !== "!=" || operand.right.kind !== "literal") continue;
      const name = fieldNames.get(operand.left) ?? "";
      const { value } = operand.right;
      if (value === null || ecsSchema().get(name)?.isArray !== false) continue;
      if (unequalTo.has(name) && unequalTo.get(name) !== value) yield new Problem("always-holds", operand);
      unequalTo.set(name, value);
    }
  }
}
