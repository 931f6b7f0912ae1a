import type { CheckOptions } from "../check/operands/environment.ts";
import { Problem } from "../diagnostics/problem.ts";
import type * as ast from "../parse/ast.ts";
import { expressionsOf, stringsIn } from "../parse/walk.ts";

/** A lone `*` is mostly meant as itself, as in a policy that allows everything. So is the `\\*\` of a share's name in Windows logs. */
function looksLikeWildcard(text: string): boolean {
  return text.replace(/^\\\\\*\\/, "").includes("*") && /[\p{L}\p{N}]/u.test(text);
}

function* problemsWithExpression(node: ast.Expression, { dialect }: CheckOptions): Generator<Problem> {
  if (node.kind === "comparison" && (node.operator === "==" || node.operator === "!=") && dialect !== "endgame") {
    for (const literal of stringsIn([node.left, node.right]))
      if (looksLikeWildcard(literal.value)) yield new Problem("literal-star", literal, node.operator);
  }
  if (node.kind === "lookup" && node.operator.startsWith("in")) {
    // In a longer list, stars mostly stand in whole command lines, copied as they ran.
    const literals = stringsIn(node.values).filter(
      ({ value }) => looksLikeWildcard(value) && /^\*|^[^\s]*$/.test(value),
    );
    if (literals.length > 0) yield new Problem("literal-star", literals[0], node.operator);
  }

  if (node.kind === "literal" && /^[A-Za-z?]:[\b\t\n\f\r]/.test(`${node.value}`))
    yield new Problem("escape-in-path", node);
  const isMatch = node.kind === "call" && node.name.text.toLowerCase() === "match" && dialect !== "endgame";
  const matchPatterns = isMatch ? node.args.slice(1) : [];
  const regexes = node.kind === "lookup" && node.operator.startsWith("regex") ? node.values : matchPatterns;
  for (const literal of stringsIn(regexes))
    if (/^\^|(?<!\\)\$$/.test(literal.value)) yield new Problem("regex-anchor", literal);
}

/** What is valid but seldom meant. */
export function* likelyMistakes(query: ast.Query, settings: CheckOptions): Generator<Problem> {
  const { body } = query;
  if (body.kind === "sequence" && !body.maxspan && !body.until) yield new Problem("no-maxspan", body.keyword);
  for (const node of expressionsOf(query)) yield* problemsWithExpression(node, settings);
}
