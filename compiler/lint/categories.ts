import { defaultFields } from "../basics/dialect.ts";
import { Problem } from "../diagnostics/problem.ts";
import { eventQueriesOf } from "../parse/walk.ts";
import { ecsValuesOf } from "../schema/ecs.ts";
import type { LintedRule } from "./linted-rule.ts";
import { isFormOf, isSlipOf } from "./near-miss.ts";

const { categoryField } = defaultFields.elasticsearch;
const ecsCategories = (): string[] => ecsValuesOf(categoryField)!;

export const isEcsCategory = (category: string): boolean => ecsCategories().includes(category);

/** Sigma's categories start with these. */
const sigmaCategories: [RegExp, string][] = [
  [/^process_(?:creation|access|termination)$/, "process"],
  [/^network_connection$/, "network"],
  [/^file_(?:event|change|delete|access|rename)$/, "file"],
  [/^registry_(?:event|set|add|delete|rename)$/, "registry"],
  [/^driver_load$/, "driver"],
];

function meantCategory(category: string): string | undefined {
  const near = ecsCategories().find((known) => isFormOf(category, known));
  return near ?? (isSlipOf(category, "any") ? "any" : sigmaCategories.find(([form]) => form.test(category))?.[1]);
}

/** A team may have categories of its own, so only near misses are reported. */
export function* misspeltCategories({ query, options, nodes }: LintedRule): Generator<Problem> {
  if (options.categoryField !== categoryField) return;
  const related = nodes.flatMap((node) => (node.kind === "related" ? [node.query] : []));
  for (const { category, start } of [...eventQueriesOf(query), ...related]) {
    const meant = category === null || isEcsCategory(category) ? undefined : meantCategory(category);
    const quotes = query.text.startsWith('"', start) ? 2 : 0;
    if (meant)
      yield new Problem("misspelt-category", { start, end: start + category!.length + quotes }, category!, meant);
  }
}
