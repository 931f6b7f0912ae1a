import { limits } from "../basics/limits.ts";
import { checkLimit, Problem } from "../diagnostics/problem.ts";
import type { Field } from "./ast.ts";
import type { Cursor } from "./cursor.ts";

function parseNames(cursor: Cursor): string[] {
  const { type, text } = cursor.peek();
  if (type !== "word" && type !== "quotedName") throw cursor.unexpected("a field name");
  cursor.next();
  // A dot inside backticks parts names too: a path finds dotted keys and nested objects alike.
  return type === "word"
    ? [text]
    : text
        .slice(1, -1)
        .replaceAll("``", "`")
        .split(".", limits.pathLength + 1);
}

export function parseField(cursor: Cursor): Field {
  const first = cursor.peek();
  const isOptional = cursor.accept("?");
  const isVariable = cursor.peek().text.startsWith("$");
  const path: Field["path"] = parseNames(cursor);
  for (;;) {
    checkLimit(path.length, limits.pathLength, "parts in a field's name", cursor.spanFrom(first));
    if (cursor.accept(".")) {
      path.push(...parseNames(cursor));
    } else if (cursor.at("[") && cursor.peek(1).type === "number" && cursor.at("]", 2)) {
      cursor.expect("[");
      const index = cursor.next();
      cursor.expect("]");
      if (!/^\d{1,9}$/.test(index.text)) throw new Problem("invalid-number", index, index.text, "array index");
      path.push(Number(index.text));
    } else if (cursor.isAdjacent() && /^\.\d/.test(cursor.peek().text)) {
      throw cursor
        .unexpected("a field name")
        .withHelp("Put a name that starts with a digit in backticks, or write a[0]");
    } else {
      return { kind: "field", path, isOptional, isVariable, ...cursor.spanFrom(first) };
    }
  }
}
