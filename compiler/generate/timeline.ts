import { configuredField } from "../check/fields.ts";
import type { CheckedRule } from "../ir/rule.ts";
import { type Code, js } from "./code.ts";
import type { Module } from "./expression.ts";

/** How far past the longest window one event alone may move event time, in milliseconds. */
const believedLead = 3_600_000;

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
  const reach = rules.some(({ info }) => info.kind === "sequence") ? longestWindow + believedLead : Infinity;
  const ties = settings.tiebreakerField
    ? js`, ${readerOf(settings.tiebreakerField)}, ${scope.runtime("compareTiebreakers")}`
    : js``;
  return js`${scope.runtime("orderedBy")}(${readTime}, ${reach}${ties})`;
}
