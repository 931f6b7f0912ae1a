import type { Dialect } from "../basics/dialect.ts";
import { Problem } from "../diagnostics/problem.ts";
import type { Literal } from "./ast.ts";
import type { Token } from "./tokenize.ts";

const escapes: Record<string, string> = { b: "\b", t: "\t", n: "\n", f: "\f", r: "\r", '"': '"', "'": "'", "\\": "\\" };

function isCharacterCode(code: number): boolean {
  const isInUnicode = code <= 0x10ffff;
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  return isInUnicode && !isSurrogate;
}

function unescape(token: Token): string {
  return token.text.slice(1, -1).replace(/\\(u\{[^}]{0,12}\}|[^])/gu, (whole, name: string, offset: number) => {
    if (Object.hasOwn(escapes, name)) return escapes[name];
    const span = { start: token.start + 1 + offset, end: token.start + 1 + offset + whole.length };
    if (!name.startsWith("u{")) throw new Problem("unknown-escape", span, whole);
    const code = /^u\{[0-9a-f]{1,8}\}$/i.test(name) ? parseInt(name.slice(2), 16) : NaN;
    if (!isCharacterCode(code)) throw new Problem("invalid-code-point", span, whole);
    return String.fromCodePoint(code);
  });
}

export function stringValue(token: Token, dialect: Dialect): string {
  const { text } = token;
  if (text.startsWith('"""')) return text.slice(3, -3);
  if (dialect === "endgame") {
    if (!text.startsWith("?")) return unescape(token);
    const quote = text.charAt(1);
    return text.slice(2, -1).replaceAll(`\\${quote}`, quote);
  }
  if (text.startsWith("'")) {
    throw new Problem(
      "single-quotes",
      token,
      `"${text.slice(1, -1).replace(/\\.|"/g, (part) => (part === '"' ? '\\"' : part))}"`,
    );
  }
  if (text.startsWith("?"))
    throw new Problem("foreign-operator", token, "? before a string", `"""${text.slice(2, -1)}"""`);
  return unescape(token);
}

export function numberLiteral(token: Token): Literal {
  const { text, start, end } = token;
  const value = Number(text);
  if (!Number.isFinite(value)) throw new Problem("invalid-number", token, text, "number");
  const isFloat = !/^\d+$/.test(text);
  return { kind: "literal", value: isFloat || Number.isSafeInteger(value) ? value : BigInt(text), isFloat, start, end };
}
