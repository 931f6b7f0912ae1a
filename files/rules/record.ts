import { checkFieldName, type JsonRecord } from "../../compiler/basics/index.ts";
import { nowhere, Problem } from "../../compiler/diagnostics/index.ts";
import type { RuleSource } from "../../compiler/index.ts";

/** What a file holds. */
export interface FileRules {
  sources: RuleSource[];
  /** The number of its rules that are in other languages. */
  passedOver: number;
}

/** Reads a rule as Elastic's repositories and Kibana write one. Undefined if it is in another language. */
export function sourceOfRecord(
  record: JsonRecord,
  file: string,
  fileText: string,
  defaultId: string,
): RuleSource | undefined {
  function text(key: string): string | undefined {
    const value = record[key];
    if (value === undefined || typeof value === "string") return value;
    if (typeof value === "number" || typeof value === "bigint") return `${value}`;
    throw new Problem("invalid-rule-file", nowhere, `${key} must be a string`);
  }
  if ((text("language") ?? text("type") ?? "eql").trim().toLowerCase() !== "eql") return undefined;
  const query = text("query");
  if (query === undefined) throw new Problem("invalid-rule-file", nowhere, "the rule has no query");
  const categoryField = text("event_category_override") || undefined;
  if (categoryField && checkFieldName(categoryField)) {
    throw new Problem("invalid-rule-file", nowhere, "event_category_override must be a field name");
  }
  const id = text("rule_id") || text("id") || defaultId;
  const unapplied = {
    timestampField: text("timestamp_field") || undefined,
    tiebreakerField: text("tiebreaker_field") || undefined,
    filters: Array.isArray(record.filters) && record.filters.length > 0,
    exceptions: Array.isArray(record.exceptions_list) && record.exceptions_list.length > 0,
  };
  return {
    id,
    name: text("name") ?? id,
    query,
    ...(text("severity") && { severity: text("severity") }),
    ...(categoryField && { categoryField }),
    ...(Object.values(unapplied).some(Boolean) && { unapplied }),
    file,
    fileText,
  };
}
