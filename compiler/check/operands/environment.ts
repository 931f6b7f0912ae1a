import type { Dialect } from "../../basics/dialect.ts";
import { limits } from "../../basics/limits.ts";
import { zoneNamed } from "../../dates/zone.ts";
import { checkLimit, Problem, type Span } from "../../diagnostics/problem.ts";
import { constant } from "../../ir/build.ts";
import type { Constant, Expression, Field } from "../../ir/expression.ts";
import type { Relative } from "../../ir/rule.ts";
import type * as ast from "../../parse/ast.ts";
import type { Schema } from "../../schema/schema.ts";

/** What decides the meaning of a rule, besides its text. */
export interface CheckOptions {
  dialect: Dialect;
  categoryField: string;
  timestampField: string;
  tiebreakerField?: string;
  implicitJoinKeyField?: string;
  sourceField?: string;
  timeZone?: string;
  fields?: Schema;
  resolveField?: FieldResolver;
  /** Lets a front end say what a field is taken for where the schema does not have it. */
  assumedType?(name: string): "text" | "keyword";
}

/** Lets a front end give a name another meaning than the event's field. It gives undefined to leave the name alone. */
export type FieldResolver = (environment: Environment, node: ast.Field) => Expression | undefined;

/** What a name stands for: a place in an event or result, or syntax to check as it was where it was written. */
export type Binding =
  | { kind: "place"; field: Field; isOutOfReach?: boolean }
  | { kind: "syntax"; node: ast.Expression; environment: Environment };

export interface Macro {
  parameters: string[];
  body: ast.Expression;
  environment: Environment;
}

/** An argument of `count`. It has a name if it is a field. */
export interface Counted extends Pick<Field, "type" | "isCaseless"> {
  name?: string;
}

/** What the pipes so far have made of a result. */
export interface PipeInput {
  /** Whether each event of a result is there, as that of a `![..]` stage is not. After `count` there are none. */
  events: boolean[];
  /** After `count`: its arguments. */
  counted?: Counted[];
}

/** What each condition became. An event query stands for its category. */
export type Trace = Map<ast.Expression | ast.EventQuery, { condition: Expression; wanted: boolean }>;

/** What the checker notes of a rule as it was written, for lints and `eqlc explain`. */
export interface Notes {
  trace: Trace;
  /** The fields of events, as against variables and macros. */
  fieldNames: Map<ast.Expression, string>;
}

/** What the checking of one rule gathers. */
export interface RuleProgress extends Partial<Notes> {
  problems: Problem[];
  relatives: Relative[];
  expressions: number;
  variables: number;
}

/** What the names in an expression can mean at one place in a rule. */
export interface Environment {
  settings: CheckOptions;
  rule: RuleProgress;
  depth: number;
  names: ReadonlyMap<string, Binding>;
  macros: ReadonlyMap<string, Macro>;
  pipeInput?: PipeInput;
  /** Where `child of` and its kin cannot stand, in words for an error. */
  withoutLineage?: string;
}

export const isEndgame = ({ settings }: Environment): boolean => settings.dialect === "endgame";

export function withNames(environment: Environment, names: [string, Binding][]): Environment {
  return { ...environment, names: new Map([...environment.names, ...names]) };
}

/** Makes it an error to name a stage or an item. */
export function withPlacesOutOfReach(environment: Environment): Environment {
  const places = [...environment.names].filter(([, { kind }]) => kind === "place");
  return withNames(
    environment,
    places.map(([name, binding]) => [name, { ...binding, isOutOfReach: true }]),
  );
}

export function deeper(environment: Environment, span: Span): Environment {
  checkLimit(environment.depth + 1, limits.nesting, "levels of nesting", span);
  // Macros can make a short text enormous.
  checkLimit(++environment.rule.expressions, limits.expressions, "expressions in a rule", span);
  return { ...environment, depth: environment.depth + 1 };
}

/** Records a thrown problem and carries on, so that one run reports all that is wrong with a rule. */
export function recovering<T>({ rule }: Environment, fallback: T, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Problem) || error.code === "limit-exceeded" || rule.problems.length > 1000) throw error;
    rule.problems.push(error);
    return fallback;
  }
}

export function zoneOf({ settings }: Environment): Constant {
  return constant(zoneNamed(settings.timeZone));
}
