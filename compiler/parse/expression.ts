import { limits } from "../basics/limits.ts";
import { checkLimit, Problem } from "../diagnostics/problem.ts";
import type { ArithmeticOperator, Call, ComparisonOperator, Expression, LookupOperator, Related } from "./ast.ts";
import { type Cursor, reservedWords } from "./cursor.ts";
import { parseField } from "./field.ts";
import { isAtInterval, parseInterval } from "./interval.ts";
import { numberLiteral, stringValue } from "./literals.ts";
import { parseEventQuery } from "./query.ts";

/** How tightly each kind of operator binds. */
const power = { none: 0, or: 1, and: 2, not: 3, test: 4, sum: 5, product: 6, sign: 7 } as const;

const comparisonOperators = ["==", "!=", "<", "<=", ">", ">=", "="];
const infixPowers = new Map<string, number>([
  ["or", power.or],
  ["and", power.and],
  ...[...comparisonOperators, ":", "like", "regex", "in", "not"].map((text): [string, number] => [text, power.test]),
  ["+", power.sum],
  ["-", power.sum],
  ["*", power.product],
  ["/", power.product],
  ["%", power.product],
]);
const constants = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

const relations = ["child", "descendant", "event"];
/** Functions that may be written without parentheses. */
const clockKeywords = ["current_date", "current_time", "current_timestamp", "curtime"];

const powerAhead = (cursor: Cursor): number => infixPowers.get(cursor.peek().text) ?? power.none;

/** Parses an expression whose operators all bind tighter than `floor`. */
export function parseExpression(cursor: Cursor, floor: number = power.none): Expression {
  let left = parsePrefix(cursor);
  for (let chained = 1; isAtMethod(cursor) || powerAhead(cursor) > floor; chained++) {
    checkLimit(chained, limits.nesting, "levels of nesting", cursor.peek());
    left = isAtMethod(cursor) ? parseMethod(cursor, left) : parseInfix(cursor, left);
  }
  return left;
}

/** Endgame's `x:length()`. */
function isAtMethod(cursor: Cursor): boolean {
  return cursor.isEndgame && cursor.at(":") && cursor.peek(1).type === "word" && cursor.at("(", 2);
}

function parseMethod(cursor: Cursor, receiver: Expression): Call {
  cursor.next();
  const call = parseCall(cursor);
  return { ...call, args: [receiver, ...call.args], start: receiver.start };
}

function parseInfix(cursor: Cursor, left: Expression): Expression {
  const { text } = cursor.peek();
  const own = powerAhead(cursor);
  if (text === "and" || text === "or") {
    // One flat node, so that a chain of any length needs no deep recursion in any phase.
    const operands = [left];
    while (cursor.accept(text)) operands.push(parseExpression(cursor, own));
    return { kind: text, operands, ...cursor.spanFrom(left) };
  }
  if (own === power.test) {
    const test = comparisonOperators.includes(text) ? parseComparison(cursor, left) : parseLookup(cursor, left);
    if (powerAhead(cursor) === power.test && !cursor.at("not")) throw new Problem("chained-comparison", cursor.peek());
    return test;
  }
  const operator = cursor.next().text as ArithmeticOperator;
  return { kind: "arithmetic", operator, left, right: parseExpression(cursor, own), ...cursor.spanFrom(left) };
}

function parseComparison(cursor: Cursor, left: Expression): Expression {
  const token = cursor.next();
  if (token.text === "=" && !cursor.isEndgame) throw new Problem("single-equals", token);
  if (cursor.at("=")) throw cursor.unexpected("a value").withHelp(`Write ${token.text} without the extra =`);
  const operator = (token.text === "=" ? "==" : token.text) as ComparisonOperator;
  return { kind: "comparison", operator, left, right: parseExpression(cursor, power.test), ...cursor.spanFrom(left) };
}

function parseLookup(cursor: Cursor, subject: Expression): Expression {
  const isNegated = cursor.accept("not");
  if (isNegated && !cursor.at("in")) {
    throw cursor.unexpected('"in"').withHelp('Put not before the whole test: not name like "a*"');
  }
  let operator = cursor.next().text;
  if (operator !== ":" && cursor.isAdjacent() && cursor.accept("~")) operator += "~";
  const values = cursor.at("(") ? parseList(cursor, 1) : [parseExpression(cursor, power.test)];
  const span = cursor.spanFrom(subject);
  const lookup: Expression = { kind: "lookup", operator: operator as LookupOperator, subject, values, ...span };
  return isNegated ? { kind: "not", operand: lookup, ...span } : lookup;
}

function parseList(cursor: Cursor, least: number): Expression[] {
  return cursor.nested(() => {
    cursor.expect("(");
    const items: Expression[] = [];
    while (items.length < least || !cursor.at(")")) {
      items.push(parseExpression(cursor));
      if (!cursor.accept(",")) break;
    }
    cursor.expect(")", '"," or ")"');
    return items;
  });
}

function parsePrefix(cursor: Cursor): Expression {
  const token = cursor.peek();
  const { type, text, start, end } = token;
  if (type === "number") return numberLiteral(cursor.next());
  if (type === "string") return { kind: "literal", value: stringValue(cursor.next(), cursor.dialect), start, end };
  if (constants.has(cursor.isEndgame ? text.toLowerCase() : text)) {
    return { kind: "literal", value: constants.get(cursor.next().text.toLowerCase())!, start, end };
  }
  if (cursor.accept("(")) {
    const inner = cursor.nested(() => parseExpression(cursor));
    cursor.expect(")", 'an operator or ")"');
    return { ...inner, ...cursor.spanFrom(token) };
  }
  if (text === "not" || text === "-" || text === "+") {
    cursor.next();
    const operand = cursor.nested(() => parseExpression(cursor, text === "not" ? power.not : power.sign));
    return text === "+" ? operand : { kind: text === "not" ? "not" : "negate", operand, ...cursor.spanFrom(token) };
  }
  if (type === "word" || type === "quotedName" || text === "?") return parseName(cursor);
  throw cursor.unexpected("a value, a field or a function");
}

function parseName(cursor: Cursor): Expression {
  const token = cursor.peek();
  const lowerCase = token.text.toLowerCase();
  if (reservedWords.has(token.text)) {
    const isUsedAsField = cursor.at(".", 1) || comparisonOperators.includes(cursor.peek(1).text) || cursor.at(":", 1);
    throw isUsedAsField
      ? new Problem("keyword-as-field", token, token.text)
      : cursor.unexpected("a value, a field or a function");
  }
  // Read as a field, TRUE or NULL would make a rule that builds and never matches.
  if ((lowerCase === "not" || constants.has(lowerCase)) && !cursor.at(".", 1)) {
    throw new Problem("keyword-case", token, token.text, lowerCase);
  }
  if (isAtInterval(cursor)) return parseInterval(cursor);
  if (relations.includes(token.text) && cursor.at("of", 1)) return parseRelated(cursor);
  if (clockKeywords.includes(lowerCase) && !cursor.at("(", 1) && !cursor.at(".", 1)) {
    return { kind: "call", name: cursor.next(), ignoreCase: false, args: [], ...cursor.spanFrom(token) };
  }
  const isCall = token.type === "word" && (cursor.at("(", 1) || (cursor.at("~", 1) && cursor.at("(", 2)));
  return isCall ? parseCall(cursor) : parseField(cursor);
}

function parseCall(cursor: Cursor): Call {
  const name = cursor.next();
  const ignoreCase = cursor.accept("~");
  const isExtract = name.text.toLowerCase() === "extract" && cursor.peek(2).text.toLowerCase() === "from";
  return {
    kind: "call",
    name,
    ignoreCase,
    args: isExtract ? parseExtraction(cursor) : parseList(cursor, 0),
    ...cursor.spanFrom(name),
  };
}

/** `(hour from f)`, as the arguments `"hour", f`. */
function parseExtraction(cursor: Cursor): Expression[] {
  cursor.expect("(");
  const { text, start, end } = cursor.next();
  cursor.next(); // from
  const date = cursor.nested(() => parseExpression(cursor));
  cursor.expect(")");
  return [{ kind: "literal", value: text, start, end }, date];
}

function parseRelated(cursor: Cursor): Related {
  const relation = cursor.next();
  cursor.next(); // of
  cursor.expect("[");
  const query = cursor.nested(() => parseEventQuery(cursor));
  cursor.expect("]", 'an operator or "]"');
  return { kind: "related", relation: relation.text as Related["relation"], query, ...cursor.spanFrom(relation) };
}
