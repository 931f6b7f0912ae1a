import { limits } from "../basics/limits.ts";
import { millisecondsIn } from "../basics/time-units.ts";
import { checkLimit, Problem } from "../diagnostics/problem.ts";
import type { Correlation, EventQuery, Expression, Pipe, Query, Stage } from "./ast.ts";
import { type Cursor, reservedWords } from "./cursor.ts";
import { parseDefinitions } from "./definitions.ts";
import { parseExpression } from "./expression.ts";
import { stringValue } from "./literals.ts";

const spanUnits = ["ms", "s", "m", "h", "d"];

/** Endgame also spells its units out, and takes none for seconds. */
const endgameUnits = /^(?:(s)(?:ec|econd)?|(m)(?:in|inute)|(h)(?:r|our)|(d)ay|)s?$/;

export function parseQuery(cursor: Cursor): Query {
  const definitions = cursor.isEndgame ? parseDefinitions(cursor) : [];
  const isCorrelation = ["sequence", "sample", "join"].includes(cursor.peek().text) && !cursor.at("where", 1);
  const body = isCorrelation ? parseCorrelation(cursor) : parseEventQuery(cursor);
  const pipes: Pipe[] = [];
  while (cursor.accept("|")) {
    checkLimit(pipes.length + 1, limits.pipes, "pipes", cursor.peek());
    pipes.push(parsePipe(cursor));
  }
  if (cursor.peek().type !== "end") {
    throw cursor.unexpected(`${isCorrelation ? "a stage" : "an operator"}, a pipe or the end of the query`);
  }
  return { definitions, body, pipes };
}

export function parseEventQuery(cursor: Cursor): EventQuery {
  const token = cursor.peek();
  if (cursor.isEndgame && !cursor.at("where", 1)) {
    return { kind: "event", category: null, condition: parseExpression(cursor), ...cursor.spanFrom(token) };
  }
  if (token.type !== "word" && token.type !== "string") throw cursor.unexpected("an event category");
  if (!cursor.at("where", 1)) throw problemWithCategory(cursor);
  cursor.next();
  cursor.next();
  const name = token.type === "string" ? stringValue(token, cursor.dialect) : token.text;
  const category = token.text === "any" ? null : name;
  if (token.text === "ANY" || token.text === "Any") throw new Problem("keyword-case", token, token.text, "any");
  return { kind: "event", category, condition: parseExpression(cursor), ...cursor.spanFrom(token) };
}

function problemWithCategory(cursor: Cursor): Problem {
  const token = cursor.peek();
  if (/^(?:sequence|sample|join)$/i.test(token.text) && token.text !== token.text.toLowerCase())
    return cursor.unexpected("");
  let ahead = 1;
  while (cursor.at(".", ahead) || cursor.at("-", ahead)) ahead += 2;
  const isOddName = cursor.at("where", ahead);
  cursor.next();
  if (isOddName) return cursor.unexpected('"where"').withHelp("Put a category with dots or hyphens in double quotes");
  const isCondition =
    cursor.peek().type === "symbol" || ["like", "regex", "in", "and", "or"].includes(cursor.peek().text);
  return isCondition || token.text === "where" ? new Problem("missing-category", token) : cursor.unexpected('"where"');
}

function parseKeys(cursor: Cursor): Expression[] {
  const keys: Expression[] = [];
  if (!cursor.accept("by")) return keys;
  do {
    checkLimit(keys.length + 1, limits.keys, "keys", cursor.peek());
    keys.push(parseExpression(cursor));
  } while (cursor.accept(","));
  return keys;
}

function parseMaxspan(cursor: Cursor): Correlation["maxspan"] {
  if (!cursor.accept("with")) return undefined;
  const keyword = cursor.expect("maxspan");
  cursor.expect("=");
  const amount = cursor.next();
  const unit = cursor.peek().type === "word" && !cursor.at("by") ? cursor.next().text : "";
  const spelt = cursor.isEndgame ? endgameUnits.exec(unit) : null;
  const name = spelt ? (spelt.slice(1).find(Boolean) ?? "s") : unit;
  const size = spanUnits.includes(name) ? millisecondsIn(name)! : NaN;
  const ms = (cursor.isEndgame ? /^[\d.]+$/ : /^\d+$/).test(amount.text) ? Math.round(Number(amount.text) * size) : NaN;
  if (!(ms > 0 && Number.isSafeInteger(ms))) throw new Problem("invalid-maxspan", cursor.spanFrom(amount));
  return { ms, ...cursor.spanFrom(keyword) };
}

function parseCorrelation(cursor: Cursor): Correlation {
  const keyword = cursor.next();
  let keys = parseKeys(cursor);
  const maxspan = parseMaxspan(cursor);
  if (keys.length === 0) keys = parseKeys(cursor);
  const stages = [parseStage(cursor)];
  while (cursor.at("[") || cursor.at("!")) {
    checkLimit(stages.length + 1, limits.stages, "stages", cursor.peek());
    stages.push(parseStage(cursor));
  }
  const until = cursor.accept("until") ? parseStage(cursor) : undefined;
  return {
    kind: keyword.text as Correlation["kind"],
    keyword,
    keys,
    maxspan,
    stages,
    until,
    ...cursor.spanFrom(keyword),
  };
}

function parseStage(cursor: Cursor): Stage {
  const first = cursor.peek();
  const isMissing = cursor.accept("!");
  cursor.expect("[", 'a stage in "[" and "]"');
  const query = parseEventQuery(cursor);
  cursor.expect("]", 'an operator or "]"');
  const stage: Omit<Stage, "start" | "end"> = { query, isMissing, keys: [] };
  for (;;) {
    if (cursor.at("by") && stage.keys.length === 0) stage.keys = parseKeys(cursor);
    else if (cursor.at("with") && !stage.runs) stage.runs = parseRuns(cursor);
    else if (!stage.alias && cursor.accept("as")) stage.alias = parseAlias(cursor);
    else if (cursor.isEndgame && cursor.at("fork") && !stage.fork) stage.fork = parseFork(cursor);
    else return { ...stage, ...cursor.spanFrom(first) };
  }
}

function parseAlias(cursor: Cursor): Stage["alias"] {
  if (cursor.peek().type !== "word" || reservedWords.has(cursor.peek().text))
    throw cursor.unexpected("a name for the stage");
  return cursor.next();
}

function parseFork(cursor: Cursor): Stage["fork"] {
  const keyword = cursor.next();
  if (!cursor.accept("=")) return keyword;
  if (!/^(?:true|false|1|0)$/i.test(cursor.peek().text)) throw cursor.unexpected("true or false");
  return /^(?:true|1)$/i.test(cursor.next().text) ? keyword : undefined;
}

function parseRuns(cursor: Cursor): Stage["runs"] {
  cursor.expect("with");
  if (cursor.at("maxspan")) throw cursor.unexpected('"runs"').withHelp("Write with maxspan=... before the first stage");
  const keyword = cursor.expect("runs");
  cursor.expect("=");
  const token = cursor.next();
  const count = /^\d+$/.test(token.text) ? Number(token.text) : 0;
  if (count < 1 || count > limits.runs) throw new Problem("invalid-runs", token);
  return { count, ...cursor.spanFrom(keyword) };
}

function parsePipe(cursor: Cursor): Pipe {
  if (cursor.peek().type !== "word") throw cursor.unexpected("the name of a pipe");
  const name = cursor.next();
  const args: Expression[] = [];
  const hasMore = (): boolean => !cursor.at("|") && cursor.peek().type !== "end";
  if (hasMore()) {
    do {
      checkLimit(args.length + 1, limits.keys, "arguments to a pipe", cursor.peek());
      args.push(parseExpression(cursor));
    } while (cursor.accept(",") || (cursor.isEndgame && hasMore()));
  }
  return { name, args, ...cursor.spanFrom(name) };
}
