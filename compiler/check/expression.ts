import { checkLimit } from "../diagnostics/problem.ts";
import { call, constant, logical, holds, not } from "../ir/build.ts";
import { childrenOf, type Expression, isPlainCall } from "../ir/expression.ts";
import { limits } from "../limits.ts";
import type * as ast from "../parse/ast.ts";
import { checkArithmetic, checkNegation } from "./arithmetic.ts";
import { checkComparison, checkMembership } from "./comparison.ts";
import { type Environment, recovering } from "./environment.ts";
import { checkField } from "./fields.ts";
import { resolveFunction } from "./functions/index.ts";
import { asBoolean, type Operand } from "./operand.ts";
import { checkLiteralTest, checkRegexTest } from "./text-tests.ts";

function deeper(environment: Environment, node: ast.Expression): Environment {
  checkLimit(environment.depth + 1, limits.nesting, "levels of nesting", node);
  return { ...environment, depth: environment.depth + 1 };
}

/** An expression of which it matters only whether it is true. */
export function checkCondition(environment: Environment, node: ast.Expression): Expression {
  if (node.kind === "not") return not(checkCondition(deeper(environment, node), node.operand));
  if (node.kind === "and" || node.kind === "or") {
    const inner = deeper(environment, node);
    return logical(
      node.kind,
      node.operands.map((operand) => checkCondition(inner, operand)),
    );
  }
  return recovering<Expression>(environment, constant(true), () => {
    const value = asBoolean(checkOperand(environment, node));
    return value.kind === "field" || value.type !== "boolean" ? call("isTrue", "boolean", [value]) : value;
  });
}

export function checkOperand(environment: Environment, node: ast.Expression): Operand {
  const value = checkValue(deeper(environment, node), node);
  if (value.kind === "call") checkLimit(countInputs(value), limits.fieldsInTest, "fields in one test", node);
  return { value, node };
}

function countInputs(expression: Expression): number {
  const count = (child: Expression): number =>
    isPlainCall(child) ? countInputs(child) : child.kind === "constant" ? 0 : 1;
  return childrenOf(expression).reduce((sum, child) => sum + count(child), 0);
}

function checkValue(environment: Environment, node: ast.Expression): Expression {
  const operand = (child: ast.Expression): Operand => checkOperand(environment, child);
  switch (node.kind) {
    case "literal":
      return node.isFloat ? constant(node.value, "float") : constant(node.value);
    case "field":
      return checkField(environment, node);
    case "and":
    case "or":
    case "not":
      return holds(checkCondition(environment, node));
    case "negate":
      return checkNegation(operand(node.operand));
    case "arithmetic":
      return checkArithmetic(node.operator, operand(node.left), operand(node.right));
    case "comparison":
      return checkComparison(node.operator, operand(node.left), operand(node.right));
    case "lookup":
      return checkLookup(node.operator, operand(node.subject), node.values.map(operand));
    case "call":
      return resolveFunction(node).lower(node.args.map(operand), { environment, ignoreCase: node.ignoreCase });
  }
}

function checkLookup(operator: ast.LookupOperator, subject: Operand, values: Operand[]): Expression {
  const ignoreCase = operator === ":" || operator.endsWith("~");
  if (operator.startsWith("in")) return checkMembership(subject, values, ignoreCase);
  if (operator.startsWith("regex")) return checkRegexTest(subject, values, ignoreCase);
  return checkLiteralTest("wildcard", subject, values, ignoreCase);
}
