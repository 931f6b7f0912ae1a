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

/** A regular expression that finds any of these texts. Not a literal, which ts-morph's writer can take for a comment. */
export function alternativesRegExp(texts: string[], ignoreCase: boolean): Code {
  const source = texts.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
  return js`new RegExp(${source}, ${ignoreCase ? "iu" : "u"})`;
}
