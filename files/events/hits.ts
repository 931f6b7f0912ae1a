// What Elasticsearch puts around a single event.
import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";

const hitKeys = /^(?:_|(?:fields|ignored_field_values|sort|highlight|matched_queries|inner_hits|found)$)/;
const actionSettings =
  /^(?:_\w+|routing|pipeline|version|version_type|require_alias|dynamic_templates|if_seq_no|if_primary_term|retry_on_conflict)$/;

export const hasOnlyHitKeys = (value: JsonRecord): boolean => Object.keys(value).every((key) => hitKeys.test(key));

/** A value that the index ignored, as one past `ignore_above`, is part of the event all the same. */
export function eventOfFields({ fields, ignored_field_values: ignored }: JsonRecord): JsonRecord | undefined {
  if (!isRecord(ignored)) return isRecord(fields) ? fields : undefined;
  const merged = new Map(Object.entries(isRecord(fields) ? fields : {}));
  for (const [name, values] of Object.entries(ignored)) merged.set(name, [merged.get(name) ?? [], values].flat());
  return Object.fromEntries(merged);
}

export interface BulkAction {
  name: string;
  id: string | undefined;
}

function actionNameOf(record: JsonRecord): string {
  if (record.index) return "index";
  if (record.create) return "create";
  return record.update ? "update" : "delete";
}

export function actionOf(record: JsonRecord): BulkAction | undefined {
  const name = actionNameOf(record);
  const settings = record[name];
  const isAction =
    isRecord(settings) &&
    Object.keys(record).length === 1 &&
    Object.keys(settings).every((key) => actionSettings.test(key));
  return isAction ? { name, id: idOf(settings) } : undefined;
}

export const idOf = ({ _id }: JsonRecord): string | undefined =>
  typeof _id === "string" || typeof _id === "number" ? `${_id}` : undefined;

/** The reason, if a failed request's response was saved in the place of its results. */
export function failureOf({ error, status }: JsonRecord): string | undefined {
  return isRecord(error) && Array.isArray(error.root_cause) && typeof status === "number"
    ? `${error.reason}`
    : undefined;
}
