import { type Code, js } from "./code.ts";
import type { Module } from "./context.ts";

const mostRulesAsObjects = 100;

/** The value of the export `rules`. Lists that many rules have alike are written once. */
export function generateRuleTable({ scope, plan }: Module): Code {
  const infos = plan.rules.map(({ info }) => info);
  const timesUsed = new Map<string, number>();
  for (const list of infos.flatMap(({ keyNames, techniques = [] }) => [keyNames, techniques]))
    timesUsed.set(js`${list}`.text, (timesUsed.get(js`${list}`.text) ?? 0) + 1);
  const shared = (words: string[], list?: unknown[]): unknown =>
    list?.length && timesUsed.get(js`${list}`.text)! > 2 ? scope.constant(words, js`${list}`) : list;
  const rules: Record<string, unknown>[] = infos.map((info) => ({
    ...info,
    keyNames: shared(["key", "names"], info.keyNames),
    techniques: shared(["techniques"], info.techniques),
  }));
  if (rules.length <= mostRulesAsObjects) return js`${rules}`;
  const columns = [...new Set(rules.flatMap(Object.keys))];
  const rows = rules.map((rule) => columns.map((column) => rule[column] ?? null));
  return js`${scope.runtime("rulesOfRows")}(${columns}, ${rows})`;
}
