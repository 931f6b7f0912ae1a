import { type Field, fieldKey } from "../ir/expression.ts";
import type { CheckedRule, EventFields, Key } from "../ir/rule.ts";
import { type Code, join, js } from "./code.ts";
import type { Module } from "./context.ts";

/** Do all the events of one key come from one source? */
export function keysHoldSource({ stages }: CheckedRule, { sources }: EventFields): boolean {
  if (sources.length === 0) return true;
  const source = fieldKey(sources[0]);
  const isSource = ({ value, isOptional }: Key): boolean =>
    !isOptional && value.kind === "field" && fieldKey(value) === source;
  return stages[0].keys.some((_, index) => stages.every(({ keys }) => isSource(keys[index])));
}

const hasSequence = (rules: CheckedRule[]): boolean => rules.some(({ info }) => info.kind === "sequence");

/** The members of the runtime's `TimeFields`. */
export function timeFieldsOf(module: Module): object {
  const { scope } = module;
  const { rules, fields, index } = module.plan;
  const reading = (value: Code): Code => js`(reader: ${scope.type("Reader")}) => ${value}`;
  const valueOf = (field: Field): Code => module.reading!.read(field);
  const sources = fields.sources.map((name) => js`${scope.runtime("sourceName")}(${valueOf(name)})`);
  const longestWindow = rules.reduce(
    (longest, { maxspan }) => (maxspan < Infinity ? Math.max(longest, maxspan) : longest),
    0,
  );
  const { tiebreaker } = fields;
  return {
    readTimestamp: reading(valueOf(fields.timestamp)),
    parseTime: scope.runtime(fields.isFiletime ? "readFiletime" : index ? "readUsualInstant" : "readInstant"),
    readSource: sources.length > 0 ? reading(join(sources, js` || `)) : js`() => ""`,
    readTiebreaker: tiebreaker && js`${scope.runtime("tiebreakerReader")}(${reading(valueOf(tiebreaker))})`,
    compareTies: tiebreaker && scope.runtime("compareByTiebreaker"),
    longestSpan: longestWindow,
    hasNoSequence: hasSequence(rules) ? undefined : true,
  };
}

export function generateTimeline(module: Module): Code {
  const { scope, plan } = module;
  const admission = plan.index && hasSequence(plan.rules) ? js`, ${scope.runtime("deferLaterStages")}` : js``;
  return js`${scope.runtime("stateTimedBy")}(${timeFieldsOf(module)}${admission})`;
}
