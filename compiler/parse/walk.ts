import type * as ast from "./ast.ts";

function partsOf(node: ast.Expression): ast.Expression[] {
  if ("operands" in node) return node.operands;
  if ("operand" in node) return [node.operand];
  if ("left" in node) return [node.left, node.right];
  if (node.kind === "lookup") return [node.subject, ...node.values];
  if (node.kind === "call") return node.args;
  return node.kind === "related" ? [node.query.condition] : [];
}

export function descendants(roots: ast.Expression[]): ast.Expression[] {
  const nodes = [...roots];
  for (const node of nodes) for (const part of partsOf(node)) nodes.push(part);
  return nodes;
}

export function stagesOf({ stages, until }: ast.Correlation): ast.Stage[] {
  return until ? [...stages, until] : stages;
}

export function eventQueriesOf({ body }: ast.Query): ast.EventQuery[] {
  return body.kind === "event" ? [body] : stagesOf(body).map(({ query }) => query);
}

export function keysOf({ body }: ast.Query): ast.Expression[] {
  return body.kind === "event" ? [] : [body, ...stagesOf(body)].flatMap(({ keys }) => keys);
}

export function expressionsOf(query: ast.Query): ast.Expression[] {
  return descendants([
    ...eventQueriesOf(query).map(({ condition }) => condition),
    ...keysOf(query),
    ...query.pipes.flatMap(({ args }) => args),
  ]);
}

export function stringsIn(nodes: ast.Expression[]): (ast.Literal & { value: string })[] {
  return nodes.filter(
    (node): node is ast.Literal & { value: string } => node.kind === "literal" && typeof node.value === "string",
  );
}
