import type { Description } from "../../runtime/detector/description.ts";
import type { Path } from "../../runtime/values/path.ts";
import { configuredField } from "../check/fields.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type { Settings } from "../options.ts";
import { type Code, join, js } from "./code.ts";

/** Undefined where everything has its default. */
export function generateDescription(rules: CheckedRule[], settings: Settings): Code | undefined {
  function pathOf(name: string | undefined, usual?: string): Path | undefined {
    const path = name === undefined ? undefined : configuredField(settings, name).path;
    return path?.join(".") === usual ? undefined : path;
  }
  const pipes = rules.flatMap((rule, index) =>
    rule.pipes.length > 0 ? [js`${index}: ${rule.pipes.map(({ kind, count }) => [kind, count])}`] : [],
  );
  const description: { [Key in keyof Description]: Description[Key] | Code } = {
    timestamp: pathOf(settings.timestampField, "@timestamp"),
    category: pathOf(settings.categoryField, "event.category"),
    tiebreaker: pathOf(settings.tiebreakerField),
    implicitJoinKey: pathOf(settings.implicitJoinKeyField),
    pipes: pipes.length > 0 ? js`{ ${join(pipes)} }` : undefined,
  };
  return Object.values(description).some(Boolean) ? js`${description}` : undefined;
}
