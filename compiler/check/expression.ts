import { limits } from "../basics/limits.ts";
import { checkLimit } from "../diagnostics/problem.ts";
import { asCondition, call, constant, holds, literalPatternOf, logical, not, textTest } from "../ir/build.ts";
import { childrenOf, type Expression, isPlainCall } from "../ir/expression.ts";
import type * as ast from "../parse/ast.ts";
import { withPatternErrorsAt } from "../patterns/pattern.ts";
import { expand } from "./definitions.ts";
import { resolveFunction } from "./functions/index.ts";
import { checkRelated } from "./lineage.ts";
import { checkArithmetic, checkNegation } from "./operands/arithmetic.ts";
import { checkComparison, checkMembership } from "./operands/comparison.ts";
import { deeper, type Environment, isEndgame, recovering } from "./operands/environment.ts";
import { checkField } from "./operands/fields.ts";
import { isKnownToBe, threeValued } from "./operands/logic.ts";
import { asBoolean, type Operand } from "./operands/operand.ts";
import { checkLiteralTest, checkRegexTest } from "./operands/text-tests.ts";

/** An expression of which it matters only whether it is true. With Endgame's logic, `wanted` may ask if it is false. */
export function checkCondition(outer: Environment, written: ast.Expression, wanted = true): Expression {
  const checked = recovering<Expression>(outer, constant(true), () => conditionOf(...expand(outer, written), wanted));
  const condition = { span: { start: written.start, end: written.end }, ...checked };
  outer.rule.trace?.set(written, { condition, wanted });
  return condition;
}

function conditionOf(environment: Environment, node: ast.Expression, wanted: boolean): Expression {
  if (node.kind === "not") {
    const inner = deeper(environment, node);
    return isEndgame(environment)
      ? checkCondition(inner, node.operand, !wanted)
      : not(checkCondition(inner, node.operand));
  }
  if (node.kind === "and" || node.kind === "or") {
    const inner = deeper(environment, node);
    return logical(
      (node.kind === "and") === wanted ? "and" : "or",
      node.operands.map((operand) => checkCondition(inner, operand, wanted)),
    );
  }
  const operand = checkOperand(environment, node);
  if (isEndgame(environment)) return isKnownToBe(wanted, operand.value);
  const value = asBoolean(operand);
  if (value.type !== "boolean") return call("isTrue", "boolean", [value]);
  // Elasticsearch takes "true" for true in a field that the schema calls a boolean.
  return value.kind === "field" ? textTest(value, [literalPatternOf("equals", "true", false)]) : asCondition(value);
}

export function checkOperand(outer: Environment, written: ast.Expression): Operand {
  const [environment, node] = expand(outer, written);
  const value = withPatternErrorsAt(node, () => checkValue(deeper(environment, node), node));
  if (value.kind === "call") checkLimit(countInputs(value), limits.fieldsInTest, "fields in one test", node);
  return { value, node, environment };
}

function countInputs(expression: Expression): number {
  function count(child: Expression): number {
    if (isPlainCall(child)) return countInputs(child);
    return child.kind === "constant" ? 0 : 1;
  }
  return childrenOf(expression).reduce((sum, child) => sum + count(child), 0);
}

function checkValue(environment: Environment, node: ast.Expression): Expression {
  const operand = (child: ast.Expression): Operand => checkOperand(environment, child);
  switch (node.kind) {
    case "literal":
      return node.isFloat ? constant(node.value, "float") : constant(node.value);
    case "interval":
      return constant(node.amount, node.measure);
    case "field":
      return environment.settings.resolveField?.(environment, node) ?? checkField(environment, node);
    case "and":
    case "or":
    case "not":
      if (!isEndgame(environment)) return holds(checkCondition(environment, node));
      return threeValued(
        node.kind,
        ("operands" in node ? node.operands : [node.operand]).map((child) => operand(child).value),
      );
    case "negate":
      return checkNegation(operand(node.operand));
    case "arithmetic":
      return checkArithmetic(node.operator, operand(node.left), operand(node.right));
    case "comparison":
      return checkComparison(node.operator, operand(node.left), operand(node.right));
    case "lookup": {
      const ignoreCase = isEndgame(environment) || node.operator === ":" || node.operator.endsWith("~");
      return checkLookup(node.operator, operand(node.subject), node.values.map(operand), ignoreCase);
    }
    case "related":
      return checkRelated(environment, node);
    case "call": {
      const name = node.name.text;
      const isMappedField = node.end === node.name.end && environment.settings.fields?.has(name);
      if (isMappedField)
        return checkValue(environment, { ...node, kind: "field", path: [name], isOptional: false, isVariable: false });
      const { lower, syntaxFrom } = resolveFunction(node, environment);
      return lower(node.args.slice(0, syntaxFrom).map(operand), {
        environment,
        node,
        checkCondition,
        ignoreCase: node.ignoreCase || isEndgame(environment),
      });
    }
  }
}

function checkLookup(
  operator: ast.LookupOperator,
  subject: Operand,
  values: Operand[],
  ignoreCase: boolean,
): Expression {
  if (operator.startsWith("in")) return checkMembership(subject, values, ignoreCase);
  if (operator.startsWith("regex")) return checkRegexTest(subject, values, ignoreCase);
  return checkLiteralTest("wildcard", subject, values, ignoreCase);
}
