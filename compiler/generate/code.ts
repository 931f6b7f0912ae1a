/** A piece of TypeScript. Only this file makes one from a string, so a rule's text can enter only as a literal. */
class Code {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type { Code };

const identifierSyntax = /^[A-Za-z_][A-Za-z0-9_]*$/;

/** ts-morph's writer takes a quote after any backslash for an escaped one, so no string may end in two. */
function quote(text: string): string {
  return JSON.stringify(text)
    .replace(/\\\\"$/, '\\x5c"')
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function render(value: unknown): string {
  if (value instanceof Code) return value.text;
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return `[${value.map(render).join(", ")}]`;
  if (typeof value !== "object" || value === null) return `${value}`;
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{ ${entries.map(([key, member]) => `${identifier(key).text}: ${render(member)}`).join(", ")} }`;
}

/** Code from a template. Whatever is put in that is not itself code becomes a literal. */
export function js(strings: TemplateStringsArray, ...values: unknown[]): Code {
  return new Code(strings.reduce((text, next, index) => text + render(values[index - 1]) + next));
}

export function identifier(name: string): Code {
  if (!identifierSyntax.test(name)) throw new Error(`Not an identifier: ${name}`);
  return new Code(name);
}

export function join(parts: Code[], separator: Code = js`, `): Code {
  return new Code(parts.map((part) => part.text).join(separator.text));
}

/** Parsers recurse once for each operator of a flat chain, so long ones are grouped. */
const longestChain = 64;

export function chain(parts: Code[], operator: Code): Code {
  if (parts.length === 1) return parts[0];
  if (parts.length <= longestChain) return js`(${join(parts, operator)})`;
  const groups = Array.from({ length: Math.ceil(parts.length / longestChain) }, (_, group) =>
    chain(parts.slice(group * longestChain, (group + 1) * longestChain), operator),
  );
  return chain(groups, operator);
}

const hexEscape = (unit: string): string => `\\x${unit.charCodeAt(0).toString(16).padStart(2, "0")}`;

/** A regular expression that finds any of these ASCII texts. Quotes and slashes are escaped for ts-morph's writer too. */
export function regExpOf(texts: string[], options: { atStart: boolean; atEnd: boolean; ignoreCase: boolean }): Code {
  const escaped = texts.map((text) =>
    text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/[^ -~]|["'`/<]/g, hexEscape),
  );
  const alternatives = texts.length > 1 ? `(?:${escaped.join("|")})` : escaped[0];
  return new Code(
    `/${options.atStart ? "^" : ""}${alternatives}${options.atEnd ? "$" : ""}/${options.ignoreCase ? "iu" : ""}`,
  );
}

/** What could end a comment or its script element, turn the text's direction, or speak to a tool that reads comments. */
const unsafeInComment = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|<(?=[/!])|[@#](?=\s*source|__|ts-|jsx|license|preserve)/giu;

/** Lines of comment that a bundler keeps. */
export function commentOf(lines: string[]): Code {
  const escape = (character: string): string =>
    character === "\t" ? "  " : `\\u{${character.codePointAt(0)!.toString(16)}}`;
  return new Code(lines.map((line) => `//! ${line.replace(unsafeInComment, escape)}`).join("\n"));
}

/** A function that gives the value. An engine skips the body of a `function` until it is called, but not an arrow's. */
export function unread(value: unknown): Code {
  return js`function () { return ${value}; }`;
}
