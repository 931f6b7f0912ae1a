import type { Lead } from "../plan/lead.ts";
import { type Code, identifier, join, js } from "./code.ts";
import type { Scope } from "./scope.ts";

/**
 * A function that turns most events away from a lone rule. It loads every spelling of the lead's path with no checks,
 * and anything unusual (an array, several spellings, an inherited value that passes) goes on to the rule itself. It
 * throws for a null in the place of an event, which its caller takes for a miss.
 */
export function generateLead(scope: Scope, { field: { path } }: Lead, mayPass: (value: Code) => Code): Code {
  const holders = [js`event`];
  const body: Code[] = [];
  const dotted: Code[] = [];
  for (let end = 1; end <= path.length; end++) {
    const name = identifier(end === path.length ? "value" : `level${end}`);
    const load = (start: number): Code =>
      js`${holders[start]}${start > 0 ? js`?.` : js``}[${path.slice(start, end).join(".")}]`;
    body.push(js`const ${name} = ${load(end - 1)} as ${end === path.length ? js`unknown` : scope.type("Found")};`);
    for (let start = 0; start < end - 1; start++) dotted.push(js`${load(start)} !== undefined`);
    holders.push(name);
  }
  const arrays = holders.slice(1, -1).map((holder) => js`${scope.runtime("isArray")}(${holder})`);
  const unusual = [...dotted, ...arrays];
  return scope.function(["may", "have", ...path], {
    parameters: [[js`event`, js`Record<string, unknown>`]],
    returns: js`boolean`,
    body: [...body, js`return ${join([mayPass(js`value`), ...unusual], js` || `)};`],
  });
}
