import type { Dialect } from "../basics/dialect.ts";
import { limits } from "../basics/limits.ts";
import { checkLimit, nowhere } from "../diagnostics/problem.ts";
import type { Expression, Query } from "./ast.ts";
import { Cursor } from "./cursor.ts";
import { parseExpression } from "./expression.ts";
import { parseQuery } from "./query.ts";
import { tokenize } from "./tokenize.ts";

export interface ParsedQuery extends Query {
  text: string;
  /** The tokens alone, for the rule's fingerprint. A change in how text is divided into them discards saved state. */
  canonicalText: string;
}

export function parse(text: string, dialect: Dialect): ParsedQuery {
  checkLimit(text.length, limits.ruleLength, "characters in a rule", nowhere);
  const tokens = tokenize(text);
  return {
    ...parseQuery(new Cursor(tokens, dialect)),
    text,
    canonicalText: tokens.map((token) => token.text).join("\n"),
  };
}

export function parseLoneExpression(text: string, dialect: Dialect): Expression {
  const cursor = new Cursor(tokenize(text), dialect);
  const expression = parseExpression(cursor);
  if (cursor.peek().type !== "end") throw cursor.unexpected("an operator or the end of the script");
  return expression;
}

export type * as ast from "./ast.ts";
export { eventQueriesOf } from "./walk.ts";
