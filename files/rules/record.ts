import { checkFieldName, isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { nowhere, Problem } from "../../compiler/diagnostics/index.ts";
import type { RuleSource } from "../../compiler/index.ts";

/** What a file holds. */
export interface FileRules {
  sources: RuleSource[];
  /** The number of its rules that are in other languages. */
  passedOver: number;
  /** Exception lists and their items. */
  listRecords?: JsonRecord[];
}

const recordsIn = (list: unknown): JsonRecord[] => [list].flat().filter(isRecord);

function techniquesOf(threats: unknown): string[] {
  const techniques = recordsIn(threats).flatMap(({ technique }) => recordsIn(technique));
  const ids = techniques.flatMap((technique) => [technique, ...recordsIn(technique.subtechnique)]).map(({ id }) => id);
  return [...new Set(ids)].filter((id) => typeof id === "string");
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
  function list(key: string): unknown[] {
    const value = record[key] ?? [];
    if (Array.isArray(value)) return value;
    throw new Problem("invalid-rule-file", nowhere, `${key} must be a list`);
  }
  const techniques = techniquesOf(record.threat);
  const filters = list("filters");
  const exceptionLists = list("exceptions_list").map((named) => {
    const {
      list_id: id,
      id: savedId,
      namespace_type: namespace,
    } = isRecord(named) ? named : ({ id: named } as JsonRecord);
    return { id: `${id ?? savedId}`, ...(typeof namespace === "string" && { namespace }) };
  });
  const unapplied = {
    timestampField: text("timestamp_field") || undefined,
    tiebreakerField: text("tiebreaker_field") || undefined,
    suppression: isRecord(record.alert_suppression),
  };
  return {
    id,
    name: text("name") ?? id,
    query,
    ...(text("severity") && { severity: text("severity") }),
    ...(techniques.length > 0 && { techniques }),
    ...(filters.length > 0 && { filters }),
    ...(exceptionLists.length > 0 && { exceptionLists }),
    ...(categoryField && { categoryField }),
    ...(Object.values(unapplied).some(Boolean) && { unapplied }),
    file,
    fileText,
  };
}
