import { isRecord } from "../../compiler/tooling.ts";

import { type Path, readPath } from "../../runtime/values/path.ts";

type JsonObject = Record<string, unknown>;

const actionSettings =
  /^(?:_\w+|routing|pipeline|version|version_type|require_alias|dynamic_templates|if_seq_no|if_primary_term|retry_on_conflict)$/;

/** The name and settings of a bulk file's action line. */
function actionOf(record: JsonObject): [string, JsonObject] | undefined {
  const name = record.index ? "index" : record.create ? "create" : record.update ? "update" : "delete";
  const settings = record[name];
  const isAction =
    isRecord(settings) &&
    Object.keys(record).length === 1 &&
    Object.keys(settings).every((key) => actionSettings.test(key));
  return isAction ? [name, settings] : undefined;
}

/** What an envelope holds: the hits of a response or a sequence, or the responses of `_msearch`, `_async_search` or Kibana. */
function contentsOf({ hits, events, responses, response, rawResponse }: JsonObject): unknown[] | undefined {
  const isListWith = (list: unknown, key: string): list is unknown[] =>
    Array.isArray(list) && list.some((item) => isRecord(item) && key in item);
  if (isListWith(events, "_source")) return events;
  const inner = responses ?? [rawResponse ?? response];
  if (isListWith(inner, "hits")) return inner;
  if (!isRecord(hits)) return undefined;
  const list = hits.hits ?? hits.events ?? hits.sequences;
  return Array.isArray(list) ? list : undefined;
}

const idOf = ({ _id }: JsonObject): string | undefined =>
  typeof _id === "string" || typeof _id === "number" ? `${_id}` : undefined;

/** Takes events out of what Elasticsearch wraps them in: bulk actions, hits, and responses. One serves one file. */
export function createUnwrapper(
  timestamp: Path,
  onEvent: (event: JsonObject, id: string | undefined) => void,
  onProblem: (message: string, line: number) => void,
): (value: unknown, line: number) => void {
  let action: [name: string, settings: JsonObject] | undefined;
  return function unwrap(value, line): void {
    const [name, settings] = action ?? [];
    action = undefined;
    if (!isRecord(value)) return onProblem("An event must be a JSON object", line);
    // The line after an update holds part of an event, and was reported with it.
    if (name === "update") return;
    // An event may have fields that are named as an envelope's are, but no envelope has a time of its own.
    if (!isRecord(value._source) && readPath(value, timestamp) !== null) return onEvent(value, idOf(settings ?? value));
    if (isRecord(value._source)) return value.missing === true ? undefined : onEvent(value._source, idOf(value));
    if (
      "_index" in value &&
      isRecord(value.fields) &&
      Object.keys(value).every((key) => /^(?:_|fields$|sort$|highlight$)/.test(key))
    )
      return onEvent(value.fields, idOf(value));
    const hits = contentsOf(value);
    if (hits) return hits.forEach((hit) => unwrap(hit, line));
    action = actionOf(value);
    if (!action) onEvent(value, idOf(settings ?? value));
    else if (action[0] === "update" || action[0] === "delete")
      onProblem(`A bulk ${action[0]} cannot be applied: only index and create give events`, line);
  };
}
