import { standardFunctions } from "../check/functions/standard.ts";
import type { CheckOptions } from "../check/operands/environment.ts";
import { nowhere, Problem, type Span } from "../diagnostics/problem.ts";
import type * as ast from "../parse/ast.ts";
import type { ParsedQuery } from "../parse/index.ts";
import { descendants, expressionsOf, keysOf, stringsIn } from "../parse/walk.ts";

const standardNames = standardFunctions.flatMap(({ names }) => names.map((name) => name.toLowerCase()));
const maxSampleStages = 5;

const refused = (span: Span, what: string): Problem => new Problem("refused-by-elasticsearch", span, what);
const differs = (span: Span, how: string): Problem => new Problem("differs-in-elasticsearch", span, how);
const readsField = (node: ast.Expression): boolean => descendants([node]).some(({ kind }) => kind === "field");

function* problemsWithDivisor(divisor: ast.Expression): Generator<Problem> {
  if (readsField(divisor) || (divisor.kind === "literal" && divisor.value === 0))
    yield differs(divisor, "a zero divisor fails the search instead of giving null");
}

function* problemsWithCall(node: ast.Call): Generator<Problem> {
  const name = node.name.text.toLowerCase();
  const [first, ...rest] = node.args;
  if (!standardNames.includes(name)) yield refused(node.name, `the function ${node.name.text}`);
  const fifth = node.args.at(4);
  if (name === "between" && fifth) yield refused(fifth, "a fifth argument to between");
  if (name === "divide" || name === "modulo") yield* problemsWithDivisor(rest[0]);
  if (name === "number" && readsField(first))
    yield differs(node, "text that is no number fails the search instead of giving null");
  if (name !== "endswith" && name !== "stringcontains") return;
  for (const literal of stringsIn(rest))
    if (literal.value.includes("*")) yield differs(literal, `* is a wildcard in ${node.name.text}`);
}

function* problemsWithLookup({ operator, subject, values }: ast.Lookup, text: string): Generator<Problem> {
  for (const value of values) if (readsField(value)) yield refused(value, `a field after ${operator}`);
  const isInParentheses =
    subject.kind === "arithmetic" && text[subject.start] === "(" && subject.left.start > subject.start;
  if (operator.startsWith("in") && subject.kind === "arithmetic" && !isInParentheses)
    yield differs(subject, "in binds tighter than arithmetic; add parentheses");
  if (operator.startsWith("regex") && subject.kind !== "field")
    yield differs(subject, "a regex on a function's result has Java's syntax, not Lucene's");
  if (operator !== "regex~") return;
  for (const literal of stringsIn(values)) {
    if (/\[[^\]]{0,200}\p{L}-\p{L}/u.test(literal.value))
      yield differs(literal, "regex~ does not ignore case in a range such as [a-c]");
  }
}

function* problemsWithExpression(node: ast.Expression, text: string): Generator<Problem> {
  if (node.kind === "related") yield refused(node, `${node.relation} of`);
  if (node.kind === "interval") yield refused(node, "intervals");
  if (node.kind === "field" && node.path.some((step) => typeof step === "number"))
    yield refused(node, "an index into an array");
  if (node.kind === "comparison" && readsField(node.left) && readsField(node.right))
    yield refused(node, "a comparison of two fields");
  if (node.kind === "arithmetic" && "/%".includes(node.operator)) yield* problemsWithDivisor(node.right);
  if (node.kind === "call") yield* problemsWithCall(node);
  if (node.kind === "lookup") yield* problemsWithLookup(node, text);
}

/** What Elasticsearch would refuse in a valid rule, or answer differently. */
export function* portabilityProblems(query: ParsedQuery, { dialect }: CheckOptions): Generator<Problem> {
  const { body, pipes, text } = query;
  if (dialect === "endgame") return yield refused(nowhere, "the endgame dialect");
  if (body.kind === "join") yield refused(body.keyword, "join");
  if (body.kind === "sample" && body.stages.length > maxSampleStages)
    yield refused(body.keyword, `a sample of more than ${maxSampleStages} stages`);
  if (body.kind !== "event") {
    for (const { alias } of body.stages) if (alias) yield refused(alias, "a name for a stage");
    if (body.stages.at(-1)!.isMissing)
      yield differs(body.stages.at(-1)!, "a last ![...] can match before its window has closed");
  }
  for (const key of keysOf(query)) if (key.kind !== "field") yield refused(key, "a join key that is not a field");
  for (const { name } of pipes)
    if (name.text !== "head" && name.text !== "tail") yield refused(name, `the pipe ${name.text}`);
  for (const node of expressionsOf({ ...query, pipes: [] })) yield* problemsWithExpression(node, text);
}
