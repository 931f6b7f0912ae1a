import type { Definition, Name } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseExpression } from "./expression.ts";

function parseWord(cursor: Cursor): Name {
  if (cursor.peek().type !== "word") throw cursor.unexpected("a name");
  return cursor.next();
}

function parseParameters(cursor: Cursor): string[] {
  const parameters: string[] = [];
  cursor.expect("(");
  while (!cursor.at(")")) {
    parameters.push(parseWord(cursor).text);
    if (!cursor.accept(",")) break;
  }
  cursor.expect(")", '"," or ")"');
  return parameters;
}

/** Endgame's `const name = value` and `macro name(a, b) expression`. */
export function parseDefinitions(cursor: Cursor): Definition[] {
  const definitions: Definition[] = [];
  while (
    (cursor.at("const") && cursor.at("=", 2)) ||
    (cursor.at("macro") && cursor.peek(1).type === "word" && cursor.at("(", 2))
  ) {
    const isMacro = cursor.next().text === "macro";
    const name = parseWord(cursor);
    const parameters = isMacro ? parseParameters(cursor) : void cursor.expect("=");
    definitions.push({ name, parameters, body: parseExpression(cursor) });
    cursor.accept(";");
  }
  return definitions;
}
