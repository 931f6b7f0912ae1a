import type { Trace } from "../../compiler/check/index.ts";
import { type CheckedRule, type Expression, type Field, fieldKey, visit } from "../../compiler/ir/index.ts";
import type { ast } from "../../compiler/parse/index.ts";

/** One line of a condition's tree. Its values are at these places in the list that the stage's probe gives. */
export interface OutlineNode {
  text: string;
  /** All of it as written, where `text` is only its operator. */
  source: string;
  holds: number;
  /** With Endgame's logic, a part under `not` is asked whether it is false. */
  asksIfFalse: boolean;
  fields: [name: string, place: number][];
  children: OutlineNode[];
  /** It is for a filter or an exception, and holds if the event is kept. */
  isExclusion?: boolean;
}

export function nameOfField({ root, path }: Field): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
  return root.kind === "stage" ? `events[${root.index}]${steps}` : steps.slice(1);
}

export function fieldsIn(expressions: Expression[]): Field[] {
  const fields = new Map<string, Field>();
  for (const expression of expressions)
    visit(expression, (node) => {
      if (node.kind === "field" && node.root.kind !== "item") fields.set(fieldKey(node), node);
    });
  return [...fields.values()];
}

function partsOf(written: ast.Expression | ast.EventQuery): ast.Expression[] {
  if ("operands" in written) return written.operands;
  if (written.kind !== "not") return [];
  const isNotIn = written.start === written.operand.start;
  return isNotIn ? [] : [written.operand];
}

/** The tree of a stage as it was written, with the expressions whose values fill it in. */
export function outlineOf(
  query: ast.EventQuery,
  text: string,
  trace: Trace,
  exclusions: CheckedRule["exclusions"] = [],
): { nodes: OutlineNode[]; probes: Expression[] } {
  const probes: Expression[] = [];
  function placeOf(expression: Expression): number {
    probes.push(expression);
    return probes.length - 1;
  }
  const fieldsOf = (condition: Expression): OutlineNode["fields"] =>
    fieldsIn([condition]).map((field) => [nameOfField(field), placeOf({ ...field, view: "whole" })]);
  function nodeOf(written: ast.Expression | ast.EventQuery): OutlineNode {
    const { condition, wanted } = trace.get(written)!;
    const parts = partsOf(written);
    const source = text.slice(written.start, written.end).replace(/\s*\n\s*/g, " ");
    const label = parts.length > 0 ? written.kind : source;
    return {
      text: written.kind === "event" ? `the category is ${written.category}` : label,
      source,
      holds: placeOf({ kind: "holds", type: "boolean", operand: condition }),
      asksIfFalse: !wanted,
      fields: parts.length > 0 && written.kind !== "not" ? [] : fieldsOf(condition),
      children: parts.map(nodeOf),
    };
  }
  const written = [...(query.category === null ? [] : [query]), query.condition].map(nodeOf);
  const tuning = exclusions.map(({ label, condition }) => ({
    text: label,
    source: label,
    holds: placeOf({ kind: "not", type: "boolean", operand: condition }),
    asksIfFalse: false,
    fields: fieldsOf(condition),
    children: [],
    isExclusion: true,
  }));
  return { nodes: [...written, ...tuning], probes };
}
