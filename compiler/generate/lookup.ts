import { isMultiFieldName, type Path } from "../../runtime/values/path.ts";
import type { Field } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import type { Preloads } from "./lead.ts";
import type { Scope } from "./scope.ts";

/** The shorter paths under which a path's value can stand: `a.b.c` is `c` in `a.b`, `b.c` in `a`, or `a.b.c` in the root. */
export function holderPathsOf(path: Path): Path[] {
  const start =
    typeof path.at(-1) === "number" ? path.length - 1 : path.findLastIndex((step) => typeof step === "number") + 1;
  return Array.from({ length: path.length - start }, (_, index) => path.slice(0, path.length - 1 - index));
}

/** Finds a path, given the values of `holderPathsOf(path)`, each of which must be a plain name or property. */
export function lookUp(scope: Scope, owner: string, path: Path, holders: Code[], preloads?: Preloads): Code {
  const last = path.at(-1);
  if (typeof last === "number") return js`${scope.runtime("itemAt")}(${holders[0]}, ${last})`;
  // The event itself is no array, so one plain name never has several values to collect.
  const isSimple = path.length === 1 && owner === "event";
  const spare = scope.once(isSimple ? "spare" : `spare ${owner} ${JSON.stringify(path)}`, () =>
    scope.declareConstant(scope.name(["spare", ...(isSimple ? ["array"] : path)]), js`[]`, js`unknown[]`),
  );
  const found = holders.reduce(
    (earlier, holder, index) => {
      const key = path.slice(path.length - 1 - index).join(".");
      const loaded = preloads?.(path.slice(0, path.length - 1 - index), holder, key) ?? js`${holder}?.[${key}]`;
      return js`${scope.runtime("pick")}(${earlier}, ${holder}, ${key}, ${loaded}, ${spare})`;
    },
    js`null`,
  );
  return isMultiFieldName(last) && path.length > 1
    ? js`(${found} ?? ${scope.runtime("plainValue")}(${holders[0]}))`
    : found;
}

export function viewOf(
  scope: Scope,
  { view, path, nullValue }: Pick<Field, "view" | "path" | "nullValue">,
  found: Code,
  root: () => Code,
): Code {
  if (view === "whole") return found;
  const value = js`${scope.runtime(view === "items" ? "items" : "singleValue")}(${found})`;
  return nullValue === undefined
    ? value
    : js`${scope.runtime("withNullValue")}(${value}, ${root()}, ${scope.constant([...path, "path"], js`${path}`)}, ${nullValue})`;
}
