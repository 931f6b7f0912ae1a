import type { CheckOptions, Notes } from "../check/index.ts";
import type { Problem } from "../diagnostics/problem.ts";
import type * as ast from "../parse/ast.ts";
import type { ParsedQuery } from "../parse/index.ts";
import { descendants, expressionsOf, stringsIn } from "../parse/walk.ts";

/** A rule that has no errors, with what the checker has noted of it. */
export interface LintedRule extends Notes {
  query: ParsedQuery;
  options: CheckOptions;
  /** All its expressions, those of its macros too. */
  nodes: ast.Expression[];
  /** The tests among them of one thing against values. */
  tests: ValueTest[];
}

export type Lint = (rule: LintedRule) => Iterable<Problem>;

export interface ValueTest {
  /** As written: an operator, or a function's name. */
  operator: string;
  kind: "whole" | "wildcard" | "regex" | "part";
  ignoresCase: boolean;
  subject: ast.Expression;
  /** The subject's name, if it is a field of an event. */
  field?: string;
  values: ast.Expression[];
  texts: (ast.Literal & { value: string })[];
}

type TestShape = Omit<ValueTest, "field" | "texts">;

const kindsOfFunctions = new Map<string, ValueTest["kind"]>([
  ["wildcard", "wildcard"],
  ["match", "regex"],
  ["matchlite", "regex"],
  ["startswith", "part"],
  ["endswith", "part"],
  ["stringcontains", "part"],
]);

function shapeOf(node: ast.Expression, isEndgame: boolean): TestShape | undefined {
  if (node.kind === "comparison" && (node.operator === "==" || node.operator === "!=")) {
    const [subject, value] = node.left.kind === "literal" ? [node.right, node.left] : [node.left, node.right];
    const kind = isEndgame ? "wildcard" : "whole";
    return { operator: node.operator, kind, ignoresCase: isEndgame, subject, values: [value] };
  }
  if (node.kind === "lookup") {
    const { operator, subject, values } = node;
    const otherKind = operator.startsWith("in") ? "whole" : "wildcard";
    const kind = operator.startsWith("regex") ? "regex" : otherKind;
    return { operator, kind, ignoresCase: isEndgame || /[:~]$/.test(operator), subject, values };
  }
  const operator = node.kind === "call" ? node.name.text : "";
  const kind = kindsOfFunctions.get(operator.toLowerCase());
  if (node.kind !== "call" || !kind || node.args.length === 0) return undefined;
  const [subject, ...values] = node.args;
  return { operator, kind, ignoresCase: isEndgame || node.ignoreCase, subject, values };
}

export function lintedRule(query: ParsedQuery, options: CheckOptions, notes: Notes): LintedRule {
  const nodes = [...expressionsOf(query), ...descendants(query.definitions.map(({ body }) => body))];
  const tests = nodes.flatMap((node) => {
    const shape = shapeOf(node, options.dialect === "endgame");
    return shape ? [{ ...shape, field: notes.fieldNames.get(shape.subject), texts: stringsIn(shape.values) }] : [];
  });
  return { ...notes, query, options, nodes, tests };
}
