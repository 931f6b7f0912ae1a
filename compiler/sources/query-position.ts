import type { Span } from "../diagnostics/problem.ts";

/** Where a query's string opens, in TOML or in JSON. */
const queryOpening = /(?<![\w-])["']?query["']?[ \t]*[=:][ \t]*('''|"""|'|")/g;
const escapeSequence = /\\(?:u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|x([0-9a-fA-F]{2})|([ \t]*\r?\n\s*)|([^]))/y;
const escaped: Record<string, string> = { b: "\b", t: "\t", n: "\n", f: "\f", r: "\r", e: "\x1b" };

/** The offset in the file of each unit of the query, and of its end; undefined if this string is not the query. */
function align(fileText: string, start: number, hasEscapes: boolean, query: string): number[] | undefined {
  const offsets: number[] = [];
  let position = start;
  while (offsets.length < query.length) {
    escapeSequence.lastIndex = position;
    const escape = hasEscapes && fileText[position] === "\\" ? escapeSequence.exec(fileText) : null;
    const code = escape?.[1] ?? escape?.[2] ?? escape?.[3];
    const decoded = code
      ? String.fromCodePoint(parseInt(code, 16) % 0x110000)
      : escape
        ? (escaped[escape[5]] ?? escape[5] ?? "")
        : fileText[position];
    if (decoded !== undefined && query.startsWith(decoded, offsets.length))
      offsets.push(...Array<number>(decoded.length).fill(position));
    else if (decoded !== "\r") return undefined;
    position += escape?.[0].length ?? 1;
  }
  return [...offsets, position];
}

/** The length of what TOML drops before a closing quote: a backslash that ends its line. */
const lineEndsAt = (fileText: string, offset: number): number =>
  /^\\\s+/.exec(fileText.slice(offset, offset + 200))?.[0].length ?? 0;

/** Parsers of TOML and JSON give no positions, so this finds the query's string again and follows its escapes. */
export function spanInFile(fileText: string, query: string, { start, end }: Span, twinsBefore = 0): Span | undefined {
  for (const opening of fileText.matchAll(queryOpening)) {
    const quote = opening[1];
    let first = opening.index + opening[0].length;
    if (quote.length === 3) first += /^\r?\n/.exec(fileText.slice(first, first + 2))?.[0].length ?? 0;
    const offsets = align(fileText, first, quote[0] === '"', query);
    // Another rule's query may begin with this one.
    if (!offsets || !fileText.startsWith(quote[0], offsets.at(-1)! + lineEndsAt(fileText, offsets.at(-1)!))) continue;
    if (twinsBefore-- === 0) return { start: offsets[start], end: offsets[Math.min(end, query.length)] };
  }
  return undefined;
}
