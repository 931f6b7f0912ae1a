import { configuredField } from "../check/fields.ts";
import type { CheckedRule } from "../ir/rule.ts";
import { type Code, join, js } from "./code.ts";
import type { Module } from "./expression.ts";

const usualSourceFields = ["host.id", "host.name", "agent.id"];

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
  const named = settings.sourceField === "none" ? [] : [settings.sourceField ?? settings.implicitJoinKeyField];
  const sources = named
    .flatMap((name) => name ?? usualSourceFields)
    .map((name) => js`${scope.runtime("sourceName")}(${readerOf(name)}(reader))`);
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
