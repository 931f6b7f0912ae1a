import colors from "picocolors";
import { printable } from "../../compiler/diagnostics/index.ts";
import { toJson } from "../output/json.ts";
import { usesColor } from "../output/messages.ts";
import { shortened } from "../output/table.ts";
import type { ClauseOutline, ExplainedRule, RuleOutline } from "./compile.ts";
import type { OutlineNode } from "./outline.ts";

const { dim, green, red, yellow } = colors.createColors(usesColor(process.stdout));

export function stageName({ info, until, missing }: ExplainedRule["rule"], stage: number): string {
  if (info.kind === "event") return "the condition";
  return stage === until
    ? "until"
    : `stage ${stage + 1}${missing.some(([index]) => index === stage) ? " (missing)" : ""}`;
}

/** `isThreeValued` for Endgame's logic, where a test of a missing value is neither true nor false. */
export function renderTree(nodes: OutlineNode[], values: unknown[], indent: string, isThreeValued: boolean): string[] {
  return nodes.flatMap(({ text, holds, asksIfFalse, fields: read, children, isExclusion }) => {
    const fields = children.length > 0 ? [] : read;
    if (isExclusion && values[holds]) return [];
    const isUnknown = isThreeValued && !values[holds] && fields.some(([, place]) => values[place] === null);
    const verdict = values[holds] !== asksIfFalse ? green("true ") : red("false");
    const usualMark = isUnknown ? yellow("null ") : verdict;
    const mark = isExclusion ? red("removed by the") : usualMark;
    const seen = fields.map(
      ([name, place]) =>
        `${name} ${values[place] === null ? "is missing" : `= ${shortened(toJson(values[place]), 200)}`}`,
    );
    const line = `${indent}${mark} ${printable(shortened(text, 160))}${seen.length > 0 ? dim(`   ${printable(seen.join(", "))}`) : ""}`;
    return [line, ...renderTree(children, values, `${indent}  `, isThreeValued)];
  });
}

function describeClause(clause: ClauseOutline): string {
  const listed = (verb: string, texts: string[]): string[] => {
    const shown = [...new Set(texts)];
    return shown.length > 0
      ? [
          `${verb} ${shown
            .slice(0, 6)
            .map((text) => toJson(text))
            .join(" or ")}${shown.length > 6 ? ` or ${shown.length - 6} more` : ""}`,
        ]
      : [];
  };
  return clause
    .map(
      ({ field, isAnyValue, wholes, parts, endings }) =>
        `${field} ${isAnyValue ? "is present" : [...listed("is", wholes), ...listed("contains", parts), ...listed("ends with", endings)].join(", or ")}`,
    )
    .join("; or ");
}

export function renderOutline(rule: ExplainedRule["rule"], { fields, index }: RuleOutline): string[] {
  const stages = index.flatMap(({ routes, clauses }, stage) => [
    `  ${stageName(rule, stage)}`,
    ...routes.map((route) => `    routed by: ${describeClause([route])}`),
    ...clauses.map((clause) => `    needs: ${describeClause(clause)}`),
    ...(clauses.length === 0 ? ["    not narrowed: it is tested on every event of its route"] : []),
  ]);
  return [
    "Fields read",
    ...fields.map((name) => `  ${name}`),
    "",
    "In a pack's index, which ignores case",
    ...stages,
  ].map(printable);
}
