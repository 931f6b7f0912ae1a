import type { Span } from "../diagnostics/problem.ts";

export type LiteralValue = string | number | bigint | boolean | null;
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%";
export type LookupOperator = ":" | "like" | "like~" | "regex" | "regex~" | "in" | "in~";

export interface Name extends Span {
  text: string;
}

export interface Literal extends Span {
  kind: "literal";
  value: LiteralValue;
  /** Tells `2.0` from `2`. */
  isFloat?: boolean;
}

export interface Field extends Span {
  kind: "field";
  path: (string | number)[];
  isOptional: boolean;
  /** Starts with a bare `$name`. */
  isVariable: boolean;
}

export interface Call extends Span {
  kind: "call";
  name: Name;
  ignoreCase: boolean;
  args: Expression[];
}

export interface Logical extends Span {
  kind: "and" | "or";
  operands: Expression[];
}

export interface Unary extends Span {
  kind: "not" | "negate";
  operand: Expression;
}

export interface Arithmetic extends Span {
  kind: "arithmetic";
  operator: ArithmeticOperator;
  left: Expression;
  right: Expression;
}

export interface Comparison extends Span {
  kind: "comparison";
  operator: ComparisonOperator;
  left: Expression;
  right: Expression;
}

export interface Lookup extends Span {
  kind: "lookup";
  operator: LookupOperator;
  subject: Expression;
  values: Expression[];
}

export interface Interval extends Span {
  kind: "interval";
  measure: "months" | "duration";
  /** In months or nanoseconds. */
  amount: bigint;
}

export interface Related extends Span {
  kind: "related";
  relation: "child" | "descendant" | "event";
  query: EventQuery;
}

export type Expression =
  Literal | Interval | Related | Field | Call | Logical | Unary | Arithmetic | Comparison | Lookup;

export interface EventQuery extends Span {
  kind: "event";
  /** Null for `any`. */
  category: string | null;
  condition: Expression;
}

export interface Stage extends Span {
  query: EventQuery;
  isMissing: boolean;
  keys: Expression[];
  runs?: Span & { count: number };
  alias?: Name;
  fork?: Span;
}

export interface Correlation extends Span {
  kind: "sequence" | "sample" | "join";
  keyword: Span;
  keys: Expression[];
  maxspan?: Span & { ms: number };
  stages: Stage[];
  until?: Stage;
}

export interface Pipe extends Span {
  name: Name;
  args: Expression[];
}

/** A macro, or without parameters a constant. */
export interface Definition {
  name: Name;
  parameters?: string[];
  body: Expression;
}

export interface Query {
  definitions: Definition[];
  body: EventQuery | Correlation;
  pipes: Pipe[];
}
