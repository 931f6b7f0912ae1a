import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { standingFor } from "./times.ts";

function withBareValues(element: JsonRecord, depth: number): JsonRecord {
  const entries = Object.entries(element).flatMap(([name, member]) => {
    if (!isRecord(member) || depth === 0) return [[name, member]];
    if (!("#text" in member)) return [[name, withBareValues(member, depth - 1)]];
    return [[name, member["#text"]], ...Object.entries(member).map(([key, value]) => [`${name}.${key}`, value])];
  });
  return Object.fromEntries(entries);
}

/**
 * evtx_dump writes `"EventID": 4688`, but `"EventID": {"#attributes": {...}, "#text": 7036}` where the element has
 * attributes. This gives the field its value in both cases, and keeps the longer names too.
 */
export function withElementValues(event: JsonRecord): JsonRecord {
  const isRecordOfLog = isRecord(event.Event) && isRecord(event.Event.System);
  return isRecordOfLog ? standingFor(withBareValues(event, 4), event) : event;
}
