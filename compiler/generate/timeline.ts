import { configuredField } from "../check/fields.ts";
import { fieldKey } from "../ir/expression.ts";
import type { CheckedRule, Key } from "../ir/rule.ts";
import type { Settings } from "../options.ts";
import { type Code, join, js } from "./code.ts";
import type { Module } from "./expression.ts";

const usualSourceFields = ["host.id", "host.name", "agent.id"];

/** An event's source is the first of these that it has. */
function sourceFieldsOf({ sourceField, implicitJoinKeyField }: Settings): string[] {
  const named = sourceField ?? implicitJoinKeyField;
  return sourceField === "none" ? [] : named ? [named] : usualSourceFields;
}

/** Do all the events of one key come from one source? */
export function keysHoldSource({ stages }: CheckedRule, settings: Settings): boolean {
  const [name] = sourceFieldsOf(settings);
  if (name === undefined) return true;
  const source = fieldKey(configuredField(settings, name));
  const isSource = ({ value, isOptional }: Key): boolean =>
    !isOptional && value.kind === "field" && fieldKey(value) === source;
  return stages[0].keys.some((_, index) => stages.every(({ keys }) => isSource(keys[index])));
}

export function generateTimeline({ scope, settings, remembered }: Module, rules: CheckedRule[]): Code {
  const readerOf = (name: string): Code => remembered!.readerOf(configuredField(settings, name));
  const readTime = scope.function(["read", "event", "time"], {
    parameters: [
      [js`reader`, scope.type("Reader")],
      [js`time`, scope.type("Instant")],
    ],
    returns: js`boolean`,
    body: [
      js`return ${scope.runtime(settings.dialect === "endgame" ? "readFiletime" : "readInstant")}(${readerOf(settings.timestampField)}(reader), time);`,
    ],
  });
  const longestWindow = rules.reduce(
    (longest, { maxspan }) => (maxspan < Infinity ? Math.max(longest, maxspan) : longest),
    0,
  );
  const sources = sourceFieldsOf(settings).map((name) => js`${scope.runtime("sourceName")}(${readerOf(name)}(reader))`);
  const readSource = scope.function(["read", "event", "source"], {
    parameters: [[js`reader`, scope.type("Reader")]],
    returns: js`string`,
    body: [js`return ${sources.length > 0 ? join(sources, js` || `) : ""};`],
  });
  const { tiebreakerField } = settings;
  return js`${scope.runtime("stateTimedBy")}(${{
    readTime,
    readSource,
    readTiebreaker: tiebreakerField && readerOf(tiebreakerField),
    compareTiebreakers: tiebreakerField && scope.runtime("compareTiebreakers"),
    longestSpan: rules.some(({ info }) => info.kind === "sequence") ? longestWindow : undefined,
  }})`;
}
