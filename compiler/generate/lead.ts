import type { Path } from "../../runtime/values/path.ts";
import type { Lead } from "../plan/lead.ts";
import { type Code, join, js } from "./code.ts";
import type { Scope } from "./scope.ts";

/** Gives the load of `holder[key]`, where the holder stands at `holderPath`, if it has been made already. */
export type Preloads = (holderPath: Path, holder: Code, key: string) => Code | undefined;

/**
 * Loads every spelling of the lead's path with no checks, and returns at once if the field is plainly absent or fails
 * its test. Anything unusual (an array, a dotted key, an inherited value that passes) goes on to the full lookup.
 */
export function generateLead(
  scope: Scope,
  { field: { path } }: Lead,
  test?: (value: Code) => Code,
): [Code[], Preloads] {
  const statements: Code[] = [];
  const loads = new Map<string, Code>();
  const nested = [js`event`];
  const isUsual: Code[] = [];
  for (let end = 1; end <= path.length; end++) {
    for (let start = end - 1; start >= 0; start--) {
      const key = path.slice(start, end).join(".");
      const isNested = start === end - 1;
      const name = scope.name([isNested ? "nested" : "dotted", ...path.slice(0, end)]);
      statements.push(js`const ${name} = ${nested[start]}?.[${key}] as ${scope.type("Found")};`);
      loads.set(JSON.stringify([path.slice(0, start), key]), name);
      if (isNested) nested.push(name);
      else isUsual.push(js`${name} === undefined`);
    }
  }
  const value = nested[path.length];
  const hasNoArray = nested.slice(1, -1).map((holder) => js`!${scope.runtime("isArray")}(${holder})`);
  const fails = test
    ? js`(${value} === undefined || (typeof ${value} !== "object" && !${test(value)}))`
    : js`${value} === undefined`;
  statements.push(js`if (${join([...isUsual, ...hasNoArray, fails], js` && `)}) return false;`);

  const preloads: Preloads = (holderPath, holder, key) => {
    const loaded = loads.get(JSON.stringify([holderPath, key]));
    // Below the first level, the holder may have been found under another spelling than the nested one.
    return loaded && holderPath.length > 1
      ? js`(${holder} === ${nested[holderPath.length]} ? ${loaded} : ${holder}?.[${key}])`
      : loaded;
  };
  return [statements, preloads];
}
