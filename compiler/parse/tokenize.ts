import moo from "moo";
import { Problem, type Span } from "../diagnostics/problem.ts";

export type TokenType = "word" | "quotedName" | "number" | "string" | "symbol" | "end";

export interface Token extends Span {
  type: TokenType;
  text: string;
}

const grammar = moo.states({
  main: {
    space: { match: /[ \t\r\n\f\v\ufeff]+/, lineBreaks: true },
    lineComment: /\/\/[^\r\n]*/,
    commentStart: { match: "/*", push: "comment" },
    string: [
      { match: /"""[^\r\n]*?""""{0,2}/ },
      { match: /"(?!"")[^"\\\r\n]*(?:\\[^\r\n][^"\\\r\n]*)*"/ },
      { match: /'[^'\\\r\n]*(?:\\[^\r\n][^'\\\r\n]*)*'/ },
      { match: /\?"[^"\\\r\n]*(?:\\[^\r\n][^"\\\r\n]*)*"/ },
      { match: /\?'[^'\\\r\n]*(?:\\[^\r\n][^'\\\r\n]*)*'/ },
    ],
    quotedName: /`[^`\r\n]*(?:``[^`\r\n]*)*`/,
    number: /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/,
    word: /[A-Za-z_@$][A-Za-z0-9_]*/,
    symbol: "== != <= >= <> && || < > = : + - * / % ( ) [ ] , . | ! ? ~ ;".split(" "),
    unknown: { match: /[^]/, lineBreaks: true },
  },
  comment: {
    commentStart: { match: "/*", push: "comment" },
    commentEnd: { match: "*/", pop: 1 },
    commentText: { match: /[^*/]+|[*/]/, lineBreaks: true },
  },
});

const pastedCharacters: [pattern: RegExp, name: string, replacement: string][] = [
  [/[\u201c-\u201f\u00ab\u00bb]/, "a curly quote", 'a straight double quote (")'],
  [/[\u2018-\u201b]/, "a curly single quote", 'a straight double quote (")'],
  [/[\u00a0\u202f\u2007]/, "a no-break space", "an ordinary space"],
  [/[\u2000-\u200d\u2060\u3000]/, "a special or invisible space", "an ordinary space"],
  [/[\u2010-\u2015\u2212]/, "a typographic dash", "a hyphen (-)"],
];

function problemWithCharacter(text: string, start: number): Problem {
  const character = String.fromCodePoint(text.codePointAt(start)!);
  const span = { start, end: start + character.length };
  const codePoint = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  if ("\"'`".includes(character)) {
    const closer = text.startsWith('"""', start) ? '"""' : character;
    const curly = /^[^\r\n]*?[\u201c\u201d]/.exec(text.slice(start, start + 10_000));
    if (curly) return problemWithCharacter(text, start + curly[0].length - 1);
    return new Problem("unterminated", span, character === "`" ? "field name" : "string", `${closer} on the same line`);
  }
  const pasted = pastedCharacters.find(([pattern]) => pattern.test(character));
  if (pasted) {
    const [, description, replacement] = pasted;
    return new Problem("pasted-character", span, `${description} (${codePoint})`, replacement);
  }
  const problem = new Problem("unexpected-character", span, `${character} (${codePoint})`);
  return /\p{L}/u.test(character)
    ? problem.withHelp("Put such a field name in backticks, and text in quotes")
    : problem;
}

export function layoutOf(text: string): { tokens: Token[]; comments: Span[] } {
  // Moo's declarations leave out `clone`, which shares the compiled rules but none of the position.
  const lexer = (grammar as moo.Lexer & { clone(): moo.Lexer }).clone().reset(text);
  const tokens: Token[] = [];
  const comments: Span[] = [];
  const openComments: number[] = [];
  for (const { type, text: tokenText, offset: start } of lexer) {
    if (type === "commentStart") openComments.push(start);
    else if (type === "commentEnd") comments.push({ start: openComments.pop()!, end: start + tokenText.length });
    else if (type === "lineComment") comments.push({ start, end: start + tokenText.length });
    else if (type === "unknown") throw problemWithCharacter(text, start);
    else if (type !== "space" && type !== "commentText") {
      tokens.push({ type: type as TokenType, text: tokenText, start, end: start + tokenText.length });
    }
  }
  if (openComments.length > 0) {
    throw new Problem("unterminated", { start: openComments[0], end: openComments[0] + 2 }, "comment", "*/");
  }
  return { tokens, comments };
}

/** The tokens of a query without its spaces and comments, and then one of type "end". */
export function tokenize(text: string): Token[] {
  const { tokens } = layoutOf(text);
  const end = tokens.at(-1)?.end ?? 0;
  tokens.push({ type: "end", text: "", start: end, end });
  return tokens;
}
