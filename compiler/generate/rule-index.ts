import { type Field, fieldKey } from "../ir/expression.ts";
import type { Term } from "../plan/requirements.ts";
import type { RuleIndex } from "../plan/rule-index.ts";
import { type Code, js } from "./code.ts";
import type { Module } from "./expression.ts";

/** The plan is wrapped in a function, so that loading the module does not build it. */
export function generateIndex({ scope, remembered }: Module, { routers, units }: RuleIndex): Code {
  const fields = new Map<string, [number: number, field: Field]>();
  function numberOf(field: Field): number {
    if (!fields.has(fieldKey(field))) fields.set(fieldKey(field), [fields.size, field]);
    return fields.get(fieldKey(field))![0];
  }
  const numeric = new Set<number>();
  function readerOf(number: number, field: Field): Code {
    const read = remembered!.readerOf(field);
    return numeric.has(number)
      ? js`(reader: ${scope.type("Reader")}) => ${scope.runtime("withUsualSpellings")}(${read}(reader))`
      : read;
  }
  function termOf({ field, wholes, parts, endings, isAnyValue, hasNumbers }: Term): unknown[] {
    if (hasNumbers) numeric.add(numberOf(field));
    if (isAnyValue) return [numberOf(field)];
    const list = js`${[...new Set(wholes)]}`;
    const others = [parts, endings].slice(0, endings.length > 0 ? 2 : parts.length > 0 ? 1 : 0);
    return [numberOf(field), scope.existingConstant(list) ?? list, ...others.map((texts) => [...new Set(texts)])];
  }
  routers.forEach(numberOf);
  const unitPlans = units.map(({ routes, clauses }) => [
    routes.map(termOf),
    clauses.map((clause) => clause.map(termOf)),
  ]);
  const plan = {
    fields: [...fields.values()].map(([number, field]) => readerOf(number, field)),
    roots: [...fields.values()].map(([, { path }]) => path[0]),
    routers: routers.length,
    units: unitPlans,
  };
  const planFunction = scope.function(["index", "plan"], {
    parameters: [],
    returns: scope.type("IndexPlan"),
    body: [js`return ${plan};`],
  });
  return js`${scope.runtime("ruleIndex")}(${planFunction})`;
}
