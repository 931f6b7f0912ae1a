import { isRecord } from "../../compiler/tooling.ts";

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

function hitsOf({ hits }: JsonObject): unknown[] | undefined {
  if (!isRecord(hits)) return undefined;
  const list = hits.hits ?? hits.events ?? hits.sequences;
  return Array.isArray(list) ? list : undefined;
}

const idOf = ({ _id }: JsonObject): string | undefined =>
  typeof _id === "string" || typeof _id === "number" ? `${_id}` : undefined;

/** Takes events out of what Elasticsearch wraps them in: bulk actions, hits, and responses. One serves one file. */
export function createUnwrapper(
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
    if (isRecord(value._source)) return value.missing === true ? undefined : onEvent(value._source, idOf(value));
    if ("_index" in value && isRecord(value.fields)) return onEvent(value.fields, idOf(value));
    const isSequence =
      Array.isArray(value.events) &&
      value.events.length > 0 &&
      value.events.every((hit) => isRecord(hit) && "_source" in hit);
    const hits = isSequence ? (value.events as unknown[]) : hitsOf(value);
    if (hits) return hits.forEach((hit) => unwrap(hit, line));
    action = actionOf(value);
    if (!action) onEvent(value, idOf(settings ?? value));
    else if (action[0] === "update" || action[0] === "delete")
      onProblem(`A bulk ${action[0]} cannot be applied: only index and create give events`, line);
  };
}
