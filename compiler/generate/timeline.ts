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

export function generateTimeline({ scope, plan: { fields, index }, slots }: Module, rules: CheckedRule[]): Code {
  const valueOf = (field: Field): Code => slots!.read(field);
  const readInstant = scope.runtime(fields.isFiletime ? "readFiletime" : index ? "readUsualInstant" : "readInstant");
  const sources = fields.sources.map((name) => js`${scope.runtime("sourceName")}(${valueOf(name)})`);
  const readTime = scope.function(["read", "time", "and", "source"], {
    parameters: [
      [js`reader`, scope.type("Reader")],
      [js`time`, scope.type("Instant")],
    ],
    returns: js`string | null`,
    body: [
      js`if (!${readInstant}(${valueOf(fields.timestamp)}, time)) return null;`,
      js`return ${sources.length > 0 ? join(sources, js` || `) : ""};`,
    ],
  });
  const longestWindow = rules.reduce(
    (longest, { maxspan }) => (maxspan < Infinity ? Math.max(longest, maxspan) : longest),
    0,
  );
  const { tiebreaker } = fields;
  const hasSequence = rules.some(({ info }) => info.kind === "sequence");
  const admission = index && hasSequence ? js`, ${scope.runtime("deferLaterStages")}` : js``;
  return js`${scope.runtime("stateTimedBy")}(${{
    readTime,
    readTiebreaker:
      tiebreaker &&
      js`${scope.runtime("tiebreakerReader")}((reader: ${scope.type("Reader")}) => ${valueOf(tiebreaker)})`,
    compareTies: tiebreaker && scope.runtime("compareByTiebreaker"),
    longestSpan: hasSequence ? longestWindow : undefined,
  }}${admission})`;
}
