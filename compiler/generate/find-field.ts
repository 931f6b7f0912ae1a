// Reads one field from one object by asking for each way to spell its path. Lone rules read their event so, and all
// rules the events of earlier stages and the items of arrays.
import { isMultiFieldName, type Path } from "../../runtime/values/path.ts";
import type { Field } from "../ir/expression.ts";
import { type Code, identifier, js } from "./code.ts";
import type { Scope } from "./scope.ts";

/** Finds a path, given the value of each shorter one: `a.b.c` is `c` in `a.b`, `b.c` in `a`, or `a.b.c` in the root. */
function lookUp(scope: Scope, path: Path, holders: Code[]): Code {
  const last = path.at(-1);
  const parent = holders[path.length - 1];
  if (typeof last === "number") return js`${scope.runtime("itemAt")}(${parent}, ${last})`;
  let found: Code | undefined;
  for (let start = path.length - 1; typeof path[start] === "string"; start--) {
    const key = path.slice(start).join(".");
    const loaded = js`${holders[start]}?.[${key}]`;
    found = js`${scope.runtime("pick")}(${holders[start]}, ${key}, ${loaded}${found ? js`, ${found}` : js``})`;
  }
  return isMultiFieldName(last) && path.length > 1
    ? js`(${found} ?? ${scope.runtime("plainValue")}(${parent}))`
    : found!;
}

function viewOf(scope: Scope, { view, path, nullValue }: Field, found: Code): Code {
  if (view === "whole") return found;
  const value = js`${scope.runtime(view === "items" ? "items" : "singleValue")}(${found})`;
  if (nullValue === undefined) return value;
  return js`${scope.runtime("withNullValue")}(${value}, root, ${scope.constant([...path, "path"], js`${path}`)}, ${nullValue})`;
}

export function findField(scope: Scope, field: Field, root: Code): Code {
  const { path } = field;
  if (path.length === 0) return viewOf(scope, { ...field, nullValue: undefined }, root);
  const holders = path.map((_, depth) => identifier(depth === 0 ? "root" : `level${depth}`));
  const levels = holders
    .slice(1)
    .map((name, index) => js`const ${name} = ${lookUp(scope, path.slice(0, index + 1), holders)};`);
  const read = scope.function(["read", ...path], {
    parameters: [[js`root`, scope.type("Found")]],
    returns: js`unknown`,
    // A getter or a proxy that throws has no value to give.
    body: [
      js`try {`,
      ...levels,
      js`return ${viewOf(scope, field, lookUp(scope, path, holders))};`,
      js`} catch {`,
      js`return null;`,
      js`}`,
    ],
  });
  return js`${read}(${root})`;
}
