import type { Dialect } from "../basics/dialect.ts";
import { limits } from "../basics/limits.ts";
import { checkLimit, Problem, type Span } from "../diagnostics/problem.ts";
import type { Token } from "./tokenize.ts";

/** Words that are never a field's first name. */
export const reservedWords = new Set("and by false in like not null or regex true until where with".split(" "));

const keywords = new Set([...reservedWords, "any", "sequence", "sample", "join", "maxspan", "runs", "of"]);

const foreignOperators: Record<string, string> = { "&&": "and", "||": "or", "!": "not", "<>": "!=" };

function describeToken({ type, text }: Token): string {
  if (type === "end") return "the end of the query";
  return type === "string" ? "a string" : `"${text}"`;
}

/** The parser's place in the tokens. */
export class Cursor {
  readonly dialect: Dialect;
  private readonly tokens: Token[];
  private index = 0;
  private depth = 0;

  constructor(tokens: Token[], dialect: Dialect) {
    this.dialect = dialect;
    this.tokens = tokens;
  }

  get isEndgame(): boolean {
    return this.dialect === "endgame";
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.type !== "end") this.index++;
    return token;
  }

  /** Strings and quoted names keep their quotes in `text`, so they are never taken for a keyword or symbol. */
  at(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  /** Does the next token follow the previous one with no space between? */
  isAdjacent(): boolean {
    return this.index > 0 && this.tokens[this.index - 1].end === this.peek().start;
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string, description = `"${text}"`): Token {
    if (!this.at(text)) throw this.unexpected(description);
    return this.next();
  }

  spanFrom({ start }: Span): Span {
    return { start, end: this.tokens[this.index - 1].end };
  }

  nested<T>(parse: () => T): T {
    this.depth++;
    checkLimit(this.depth, limits.nesting, "levels of nesting", this.peek());
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(expected: string): Problem {
    const token = this.peek();
    const lowerCase = token.text.toLowerCase();
    if (lowerCase !== token.text && keywords.has(lowerCase))
      return new Problem("keyword-case", token, token.text, lowerCase);
    if (Object.hasOwn(foreignOperators, token.text)) {
      return new Problem("foreign-operator", token, token.text, foreignOperators[token.text]);
    }
    return new Problem("unexpected-token", token, expected, describeToken(token));
  }
}
