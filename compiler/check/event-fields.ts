import type { Field } from "../ir/expression.ts";
import type { EventFields } from "../ir/rule.ts";
import type { CheckOptions } from "./operands/environment.ts";
import { configuredField } from "./operands/fields.ts";

const usualSourceFields = ["host.id", "host.name", "agent.id"];

export function eventFieldsOf(options: CheckOptions): EventFields {
  const { categoryField, timestampField, tiebreakerField, implicitJoinKeyField, sourceField } = options;
  const field = (name: string): Field => configuredField(options, name);
  const named = sourceField ?? implicitJoinKeyField;
  return {
    category: field(categoryField),
    timestamp: field(timestampField),
    isFiletime: options.dialect === "endgame",
    tiebreaker: tiebreakerField === undefined ? undefined : field(tiebreakerField),
    implicitJoinKey: implicitJoinKeyField === undefined ? undefined : field(implicitJoinKeyField),
    implicitJoinKeyName: implicitJoinKeyField,
    sources: sourceField === "none" ? [] : (named ? [named] : usualSourceFields).map(field),
    isSourceNamed: sourceField !== undefined,
  };
}
