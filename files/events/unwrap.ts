import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { type Path, readPath } from "../../runtime/values/path.ts";
import { type Column, columnsOf, eventOfRow, rowsOf } from "./column-tables.ts";
import { contentsOf, isListOfEvents } from "./envelopes.ts";
import { withElementValues } from "./evtx-dump.ts";
import { actionOf, type BulkAction, eventOfFields, failureOf, hasOnlyHitKeys, idOf } from "./hits.ts";
import { parseJsonOrKeep } from "./parse-json.ts";
import type { Receiver } from "./sink.ts";

interface UnwrapOptions {
  timestamp: Path;
  eventsAt?: string;
  /** `time` is what the event has at `timestamp`. */
  onEvent(event: JsonRecord, time: unknown, id: string | undefined, line: number): void;
  onProblem(message: string, line: number): void;
}

/** CloudTrail's lookup-events gives a summary of each event, with the event itself as text. */
function withCloudTrailEvent(summary: JsonRecord): JsonRecord {
  const event = parseJsonOrKeep(summary.CloudTrailEvent);
  return isRecord(event) ? { ...summary, ...event } : summary;
}

/** Takes events out of what they are wrapped in: bulk actions, hits, tables and envelopes. One serves one file. */
export function createUnwrapper({ timestamp, eventsAt, onEvent, onProblem }: UnwrapOptions): {
  receiver: Receiver;
  hasNamedList(): boolean;
} {
  let action: BulkAction | undefined;
  let hasNamedList = false;

  function emit(event: JsonRecord, id: string | undefined, line: number, time = readPath(event, timestamp)): true {
    onEvent(event, time, id, line);
    return true;
  }

  function readSource(hit: JsonRecord, source: JsonRecord, line: number): boolean {
    if (hit.missing === true) return false;
    const fields = isRecord(hit.fields) && Object.keys(source).length === 0 ? eventOfFields(hit) : undefined;
    return emit(fields ?? source, idOf(hit), line);
  }

  /** Gives false if the object is none of the things that hold events. */
  function readWrapped(value: JsonRecord, line: number, isListed: boolean): boolean {
    if (isListed && isRecord(value.doc) && isRecord(value.doc._source)) {
      readSource(value.doc, value.doc._source, line);
      return true;
    }
    if (("_index" in value || (isListed && ("fields" in value || "_id" in value))) && hasOnlyHitKeys(value)) {
      const event = eventOfFields(value);
      if (event) emit(event, idOf(value), line);
      else onProblem("This hit has neither _source nor fields; ask for one of them in the search", line);
      return true;
    }
    const columns = columnsOf(value);
    const cells = columns && (value.values ?? value.rows);
    if (columns && Array.isArray(cells) && cells.every(Array.isArray)) {
      const rows = rowReceiver(columns);
      for (const row of value.values ? rowsOf(columns, cells) : cells) rows.record(row, line);
      return true;
    }
    const contents = contentsOf(value);
    for (const item of contents ?? []) items.record(item, line);
    if (contents) return true;
    const failure = failureOf(value);
    if (failure !== undefined) onProblem(`This is an error from Elasticsearch, not an event: ${failure}`, line);
    return failure !== undefined;
  }

  function unwrap(value: unknown, line: number, isListed = false): boolean | void {
    const before = action;
    action = undefined;
    if (!isRecord(value)) return onProblem("An event must be a JSON object", line);
    // The line after an update holds part of an event, and was reported with it.
    if (before?.name === "update") return;
    if (isRecord(value._source)) return readSource(value, value._source, line);
    const id = before ? before.id : idOf(value);
    if (value.Event !== undefined) return emit(withElementValues(value), id, line);
    if (isListed && value.CloudTrailEvent !== undefined) return emit(withCloudTrailEvent(value), id, line);
    const time = readPath(value, timestamp);
    // An event may have fields that are named as an envelope's are, but no envelope has a time of its own.
    if (time !== null) return emit(value, id, line, time);
    if (readWrapped(value, line, isListed)) return;
    action = actionOf(value);
    if (!action) return emit(value, id, line, time);
    if (action.name === "update" || action.name === "delete")
      onProblem(`A bulk ${action.name} cannot be applied: only index and create give events`, line);
  }

  function openList(head: JsonRecord, path: string): Receiver | undefined {
    if (readPath(head, timestamp) !== null) return undefined;
    const columns = path === "values" || path === "rows" ? columnsOf(head) : undefined;
    if (columns) return rowReceiver(columns);
    return isListOfEvents(head, path) ? items : undefined;
  }

  const items: Receiver = {
    record(item, line) {
      // A pipeline's test has null for an event that was dropped.
      if (item !== null) unwrap(item, line, true);
    },
    openList,
  };

  function rowReceiver(columns: Column[]): Receiver {
    return {
      record(row, line) {
        if (!Array.isArray(row) || row.length !== columns.length)
          return onProblem(`This row does not have a value for each of the ${columns.length} columns`, line);
        const event = eventOfRow(columns, row);
        emit(event, idOf(event), line);
      },
      openList: () => undefined,
    };
  }

  /** For objects that have their events in the list `name`. Any other is read as usual. */
  function namedListReceiver(name: string): Receiver {
    const namePath = name.split(".");
    return {
      record(value, line) {
        const list = isRecord(value) ? readPath(value, namePath) : null;
        // Any line could hold the list, so none is called an event.
        if (!Array.isArray(list)) return void unwrap(value, line);
        hasNamedList = true;
        for (const item of list.flat(namePath.length)) items.record(item, line);
      },
      openList(head, path) {
        hasNamedList ||= path === name;
        if (path === name) return items;
        return name.startsWith(`${path}.`) ? namedListReceiver(name.slice(path.length + 1)) : openList(head, path);
      },
    };
  }

  return {
    receiver: eventsAt === undefined ? { record: unwrap, openList } : namedListReceiver(eventsAt),
    hasNamedList: () => hasNamedList,
  };
}
