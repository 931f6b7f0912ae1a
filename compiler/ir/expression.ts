import type * as runtime from "../../runtime/pieces.ts";
import type { AddressRanges } from "../../runtime/values/address.ts";
import type { Path } from "../../runtime/values/path.ts";
import type { Span } from "../diagnostics/problem.ts";
import type { CompiledRegex } from "../patterns/regex.ts";

export type RuntimeName = keyof typeof runtime;

/** "number" is an integer or a float, told apart at run time. A value of any type may also be null. */
export type Type =
  | "unknown"
  | "null"
  | "boolean"
  | "string"
  | "integer"
  | "float"
  | "number"
  | "date"
  | "time"
  | "months"
  | "duration"
  | "ip"
  | "version";

export interface Constant {
  kind: "constant";
  type: Type;
  value: unknown;
}

/** Where a path starts: the event in hand, an earlier event, an item being searched, or a pipe's result. */
export type Root = { kind: "event" | "result" } | { kind: "stage" | "item"; index: number };

export interface Field {
  kind: "field";
  type: Type;
  root: Root;
  path: Path;
  /** "items": a test looks at each item of an array. "single": an array is null. "whole": as it stands in the event. */
  view: "items" | "single" | "whole";
  /** From a schema: what a written null stands for. */
  nullValue?: unknown;
  /** A `.caseless` field, which the checker compares without regard to case. */
  isCaseless?: boolean;
}

/** A pure runtime function of single values. One of type boolean is a test: it holds if it does for any items. */
export interface Call {
  kind: "call";
  type: Type;
  callee: RuntimeName;
  args: Expression[];
  /** How many of the first arguments make the result null, or the test fail, by being null. */
  strictArgs: number;
}

export type LiteralKind = "equals" | "prefix" | "suffix" | "contains" | "wildcard";

/** Unlike the others it looks at the value and not at its text, so a test has only these, with one reader, or none. */
export interface NumberPattern {
  kind: "number";
  value: number | bigint;
  reader: "spelledNumber" | "coerceNumber" | "onlyNumber";
}

export type TextPattern =
  | { kind: LiteralKind; /** Folded, if case is ignored. */ text: string; ignoreCase: boolean }
  | NumberPattern
  | { kind: "regex"; regex: CompiledRegex }
  | { kind: "blocks"; ranges: AddressRanges };

/** A test of a value's text against patterns known at build time. It holds if any of them does. */
export interface TextTest {
  kind: "text";
  type: "boolean";
  subject: Expression;
  patterns: TextPattern[];
}

/** Two-valued: null counts as false. */
export interface Logical {
  kind: "and" | "or";
  type: "boolean";
  operands: Expression[];
  /** For a part that many rules share: the words of its function's name. */
  sharedAs?: string[];
}

/** "holds" gives a condition's value with null as false. */
export interface Unary {
  kind: "not" | "holds";
  type: "boolean";
  operand: Expression;
}

/** Whether any of an array's items meets a condition, or how many do. Fields with the root `item` read the item. */
export interface Search {
  kind: "search";
  type: "boolean" | "integer";
  array: Field;
  variable: number;
  condition: Expression;
}

/** Whether the event's process stands in one of the rule's lineage relations. */
export interface Related {
  kind: "related";
  type: "boolean";
  index: number;
}

/** The detector's clock. */
export interface Now {
  kind: "now";
  type: "date";
}

export type Expression = (Constant | Field | Call | TextTest | Logical | Unary | Search | Related | Now) & {
  /** Where a condition stands in its rule, for source maps. */
  span?: Span;
};

export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "call":
      return expression.args;
    case "text":
      return [expression.subject];
    case "and":
    case "or":
      return expression.operands;
    case "not":
    case "holds":
      return [expression.operand];
    case "search":
      return [expression.array, expression.condition];
    default:
      return [];
  }
}

export function mapChildren(expression: Expression, map: (child: Expression) => Expression): Expression {
  switch (expression.kind) {
    case "call":
      return { ...expression, args: expression.args.map(map) };
    case "text":
      return { ...expression, subject: map(expression.subject) };
    case "and":
    case "or":
      return { ...expression, operands: expression.operands.map(map) };
    case "not":
    case "holds":
      return { ...expression, operand: map(expression.operand) };
    case "search":
      return { ...expression, condition: map(expression.condition) };
    default:
      return expression;
  }
}

export function visit(expression: Expression, see: (node: Expression) => void): void {
  see(expression);
  for (const child of childrenOf(expression)) visit(child, see);
}

export function containsNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  return test(expression) || childrenOf(expression).some((child) => containsNode(child, test));
}

/** A call that is no test: array items pass through it to the test around it. */
export function isPlainCall(expression: Expression): expression is Call {
  return expression.kind === "call" && expression.type !== "boolean";
}

export function fieldKey({ root, path, view }: Field): string {
  return JSON.stringify([root, path, view]);
}

export function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === "and" ? condition.operands : [condition];
}

/** Tests of one subject can be made one if this is the same for them. */
export function familyOf({ patterns: [first] }: TextTest): string {
  return first?.kind === "number" ? first.reader : "text";
}

export const isNumberType = (type: Type): boolean => type === "integer" || type === "float" || type === "number";
