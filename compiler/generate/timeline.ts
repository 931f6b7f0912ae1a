import { type Field, fieldKey } from "../ir/expression.ts";
import type { CheckedRule, EventFields, Key } from "../ir/rule.ts";
import { type Code, join, js } from "./code.ts";
import type { Module } from "./context.ts";

/** Is one of the keys such a field in every stage? */
function isKeyedBy({ stages }: CheckedRule, isWanted: (field: Field) => boolean): boolean {
  const fits = ({ value, isOptional }: Key): boolean => !isOptional && value.kind === "field" && isWanted(value);
  return stages[0].keys.some((_, index) => stages.every(({ keys }) => fits(keys[index])));
}

/** Do all the events of one key come from one source? */
export function keysHoldSource(rule: CheckedRule, { sources }: EventFields): boolean {
  return sources.length === 0 || isKeyedBy(rule, (field) => fieldKey(field) === fieldKey(sources[0]));
}

/** That, or they should: ECS gives no two processes one entity id, and the usual sources are hosts. */
export function keysStayOnSource(rule: CheckedRule, fields: EventFields): boolean {
  const isEntityId = ({ path }: Field): boolean => path.length > 1 && path.at(-1) === "entity_id";
  return keysHoldSource(rule, fields) || (!fields.isSourceNamed && isKeyedBy(rule, isEntityId));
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
