// Constructors of the IR. They fold constants, by calling the very functions that generated code would.
import * as runtime from "../../runtime/pieces.ts";
import type { AutomatonLogic } from "../patterns/regex.ts";
import type { Constant, Expression, LiteralKind, RuntimeName, TextPattern, Type } from "./expression.ts";

function typeOfValue(value: unknown): Type {
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "float";
  if (typeof value === "bigint") return "integer";
  return typeof value === "string"
    ? "string"
    : typeof value === "boolean"
      ? "boolean"
      : value === null
        ? "null"
        : "unknown";
}

export function constant(value: unknown, type: Type = typeOfValue(value)): Constant {
  return { kind: "constant", type, value };
}

export function isNull(expression: Expression): boolean {
  return expression.kind === "constant" && expression.value === null;
}

export function call(callee: RuntimeName, type: Type, args: Expression[], strictArgs = args.length): Expression {
  if (!args.every((arg) => arg.kind === "constant")) return { kind: "call", type, callee, args, strictArgs };
  const value = (runtime[callee] as (...values: unknown[]) => unknown)(...args.map((arg) => arg.value));
  return constant(value, value === null ? "null" : type);
}

/** The runtime's test for each kind of literal: respecting case, and ignoring it. */
export const literalTests = {
  equals: ["equals", "equalsIgnoringCase"],
  prefix: ["startsWith", "startsWithIgnoringCase"],
  suffix: ["endsWith", "endsWithIgnoringCase"],
  contains: ["contains", "containsIgnoringCase"],
  wildcard: ["isLike", "isLikeIgnoringCase"],
} as const satisfies Record<LiteralKind, RuntimeName[]>;

export function literalPatternOf(kind: LiteralKind, text: string, ignoreCase: boolean): TextPattern {
  return { kind, text: ignoreCase ? runtime.foldText(text) : text, ignoreCase };
}

function acceptedBy(logic: AutomatonLogic, text: string): boolean {
  if (logic.kind === "automaton") return runtime.accepts(text, { ...logic.automaton });
  if (logic.kind === "none") return !acceptedBy(logic.part, text);
  return logic.parts[logic.kind === "all" ? "every" : "some"]((part) => acceptedBy(part, text));
}

function fits(value: unknown, pattern: TextPattern): boolean {
  if (pattern.kind === "number")
    return runtime.hasNumber(runtime.numberSet([pattern.value]), runtime[pattern.reader](value));
  const text = runtime.textOf(value)!;
  if (pattern.kind === "regex") return acceptedBy(pattern.regex.logic, text);
  if (pattern.kind === "blocks") return runtime.isInRanges(text, pattern.ranges);
  return runtime[literalTests[pattern.kind][Number(pattern.ignoreCase)]](text, pattern.text);
}

export function textTest(subject: Expression, patterns: TextPattern[]): Expression {
  if (subject.kind !== "constant") return { kind: "text", type: "boolean", subject, patterns };
  return constant(runtime.testText(subject.value, () => patterns.some((pattern) => fits(subject.value, pattern))));
}

/** Where null counts as false, the three-valued `or` of a list's tests is the plain one, which the planner can use. */
export function asCondition(value: Expression): Expression {
  return value.kind === "call" && value.callee === "disjunction" ? logical("or", value.args) : value;
}

/** For use as a condition, where null and false are alike; `holds` makes a value of it. */
export function logical(kind: "and" | "or", conditions: Expression[]): Expression {
  const decisive = kind === "or";
  const operands = conditions
    .map(asCondition)
    .flatMap((operand) => (operand.kind === kind ? operand.operands : [operand]));
  if (operands.some((operand) => operand.kind === "constant" && (operand.value === true) === decisive))
    return constant(decisive);
  const open = operands.filter((operand) => operand.kind !== "constant");
  return open.length > 1 ? { kind, type: "boolean", operands: open } : (open[0] ?? constant(!decisive));
}

export function holds(value: Expression): Expression {
  const condition = asCondition(value);
  if (condition.kind === "constant") return constant(condition.value === true);
  return condition.kind === "text" || condition.kind === "call" || condition.kind === "search"
    ? { kind: "holds", type: "boolean", operand: condition }
    : condition;
}

export function not(value: Expression): Expression {
  const condition = asCondition(value);
  if (condition.kind === "constant") return constant(condition.value !== true);
  return condition.kind === "not" ? holds(condition.operand) : { kind: "not", type: "boolean", operand: condition };
}

/** Combines values pairwise, so that any number of them nests only a little. */
export function balanced(
  values: Expression[],
  combine: (left: Expression, right: Expression) => Expression,
): Expression {
  const half = values.length >> 1;
  return half === 0
    ? values[0]
    : combine(balanced(values.slice(0, half), combine), balanced(values.slice(half), combine));
}
