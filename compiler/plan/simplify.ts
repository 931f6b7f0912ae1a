// Rewrites that make a condition cheaper and leave its meaning alone. None may assume that a field has one value.
import { logical, not } from "../ir/build.ts";
import {
  childrenOf,
  type Expression,
  familyOf,
  fieldKey,
  mapChildren,
  type TextPattern,
  type TextTest,
} from "../ir/expression.ts";

/** `"a"`, `"a*"`, `"*a"` and `"*a*"` need no general matcher. */
function specialize(pattern: TextPattern): TextPattern {
  if (pattern.kind !== "wildcard") return pattern;
  const text = pattern.text.replace(/\*+/g, "*");
  const isOpenAtStart = text.startsWith("*");
  const isOpenAtEnd = text.length > 1 && text.endsWith("*");
  const core = text.slice(Number(isOpenAtStart), text.length - Number(isOpenAtEnd));
  if (/[*?]/.test(core)) return { ...pattern, text };
  const kind = isOpenAtStart ? (isOpenAtEnd ? "contains" : "suffix") : isOpenAtEnd ? "prefix" : "equals";
  return { ...pattern, kind, text: core };
}

/** Makes one test of the alternatives on each field. */
function mergeAlternatives(operands: Expression[]): Expression[] {
  const byField = new Map<string, TextTest>();
  return operands.flatMap((operand): Expression[] => {
    if (operand.kind !== "text" || operand.subject.kind !== "field") return [operand];
    const key = fieldKey(operand.subject) + familyOf(operand);
    const merged = byField.get(key);
    if (!merged) return [byField.set(key, { ...operand, patterns: [...operand.patterns] }).get(key)!];
    for (const pattern of operand.patterns) merged.patterns.push(pattern);
    return [];
  });
}

/** `not a and not b` is `not (a or b)`, which merges too. */
function mergeExclusions(operands: Expression[]): Expression[] {
  const excluded = operands.flatMap((operand) => (operand.kind === "not" ? [operand.operand] : []));
  return [...operands.filter((operand) => operand.kind !== "not"), ...mergeAlternatives(excluded).map(not)];
}

const patternCosts = {
  equals: 0.1,
  number: 0.1,
  prefix: 0.5,
  suffix: 0.5,
  blocks: 1,
  wildcard: 4,
  contains: 4,
  regex: 10,
};

/** In units of about one field read. */
export function costOf(expression: Expression): number {
  const own =
    expression.kind === "text" ? expression.patterns.reduce((sum, { kind }) => sum + patternCosts[kind], 0) : 0;
  return childrenOf(expression).reduce(
    (sum, child) => sum + costOf(child),
    own + (expression.kind === "field" ? 1 : expression.kind === "search" || expression.kind === "related" ? 30 : 0),
  );
}

/** Cheap tests first, in the author's order where costs are alike. An exclusion seldom fails, so it counts as dearer. */
function cheapestFirst(operands: Expression[]): Expression[] {
  const rankOf = (operand: Expression): number =>
    Math.floor(Math.log2(costOf(operand) + 2) / 2) + (operand.kind === "not" ? 2 : 0);
  const ranked = operands.map((operand) => ({ operand, rank: rankOf(operand) }));
  return ranked.sort((left, right) => left.rank - right.rank).map(({ operand }) => operand);
}

export function simplify(original: Expression): Expression {
  const expression = mapChildren(original, simplify);
  if (expression.kind === "text") return { ...expression, patterns: expression.patterns.map(specialize) };
  if (expression.kind !== "and" && expression.kind !== "or") return expression;
  const operands =
    expression.kind === "or"
      ? mergeAlternatives(expression.operands)
      : cheapestFirst(mergeExclusions(expression.operands));
  const merged = logical(expression.kind, operands);
  // Logic is never null, though the one test that it has become can be.
  return merged.kind === "text" ? { kind: "holds", type: "boolean", operand: merged } : merged;
}
