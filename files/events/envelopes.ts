// The objects in which other programs wrap a list of events.
import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";

const awsPaging = /^(?:NextToken|ResponseMetadata|\$metadata)$/;
const nothing = /(?!)/;

/** By the name of its list, what else a wrapper may hold. An object with any other member is an event. */
const wrappers = new Map([
  // CloudTrail's files and its lookup-events; Security Hub and GuardDuty.
  ["Records", awsPaging],
  ["Events", awsPaging],
  ["Findings", awsPaging],
  // A subscription to CloudWatch Logs.
  ["logEvents", /^(?:messageType|owner|logGroup|logStream|subscriptionFilters|policyLevel)$/],
  // The input of Elastic's pipeline tests, a sequence in an EQL response, and CloudWatch Logs' API.
  ["events", /^(?:join_keys|next(?:Forward|Backward)?Token|searchedLogStreams|ResponseMetadata|\$metadata)$/],
  // The output of Elastic's pipeline tests, and of _simulate and _mget.
  ["expected", nothing],
  ["docs", nothing],
  // Azure's diagnostic logs, its Resource Manager and Microsoft Graph, Log Analytics, and advanced hunting.
  ["records", nothing],
  ["value", /^(?:@?odata\..*|nextLink|count)$/],
  ["tables", /^(?:statistics|render)$/],
  ["results", /^(?:@odata\..*|schema)$/],
  ["Results", /^(?:Schema|Stats)$/],
]);

const hitsPath = /^(?:(?:response|rawResponse)\.)?hits\.(?:hits|events|sequences)$/;

function isWrapper(holder: JsonRecord, list: string): boolean {
  const companions = wrappers.get(list);
  return !!companions && Object.keys(holder).every((key) => key === list || companions.test(key));
}

const responseKeys =
  /^(?:took|hits|responses?|rawResponse|columns|values|rows|index|create|update|delete|error|status)$/;

/** Can something that is not one event begin with this key? */
export function mayOpenEnvelope(key: string): boolean {
  return responseKeys.test(key) || [...wrappers].some(([list, companions]) => key === list || companions.test(key));
}

/** For an object of which only the start is known. */
export function isListOfEvents(head: JsonRecord, path: string): boolean {
  return hitsPath.test(path) || (path === "responses" && "took" in head) || isWrapper(head, path);
}

const isListWith = (list: unknown, key: string): list is unknown[] =>
  Array.isArray(list) && list.some((item) => isRecord(item) && key in item);

/** The hits of a response or a sequence, or the responses of `_msearch`, `_async_search` or Kibana. */
function searchContentsOf({ took, hits, events, responses, response, rawResponse }: JsonRecord): unknown[] | undefined {
  if (isListWith(events, "_source")) return events;
  if (isListWith(responses, "hits")) return responses;
  const inner = rawResponse ?? response;
  if (isRecord(inner) && ("hits" in inner || ("columns" in inner && "values" in inner))) return [inner];
  if (!isRecord(hits)) return undefined;
  const list = hits.hits ?? hits.events ?? hits.sequences ?? (took !== undefined && "total" in hits ? [] : undefined);
  return Array.isArray(list) ? list : undefined;
}

/** What an envelope holds. Undefined for any other object. */
export function contentsOf(holder: JsonRecord): unknown[] | undefined {
  for (const name in holder) {
    const list = holder[name];
    if (!Array.isArray(list) || !isWrapper(holder, name)) continue;
    if (list.some(isRecord) || list.every((item) => item === null)) return list;
  }
  return searchContentsOf(holder);
}

/** The longest list of objects in an event, not counting lists within lists. */
export function longestListIn(value: unknown, depth = 4): { name: string; length: number } | undefined {
  if (!isRecord(value) || depth === 0) return undefined;
  let longest: ReturnType<typeof longestListIn>;
  for (const [key, member] of Object.entries(value)) {
    const inner = longestListIn(member, depth - 1);
    const length = Array.isArray(member) ? member.filter(isRecord).length : (inner?.length ?? 0);
    if (length > (longest?.length ?? 0)) longest = { name: inner ? `${key}.${inner.name}` : key, length };
  }
  return longest;
}
