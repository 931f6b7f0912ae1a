import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import type { RuleSource } from "../../compiler/index.ts";

/** A list, or an item of one. */
export const isOfList = (record: JsonRecord): boolean => typeof record.list_id === "string" && !("rule_id" in record);

/** TOML has each list as a table with its `container` and its `items`. */
export function listRecordsOfToml({ exceptions }: JsonRecord): JsonRecord[] {
  return [exceptions]
    .flat()
    .filter(isRecord)
    .flatMap(({ container, items }) => {
      const list = isRecord(container) ? container : {};
      const ofList = [items]
        .flat()
        .filter(isRecord)
        .map((item) => ({ list_id: list.list_id, ...item }));
      return [list, ...ofList].filter(isOfList);
    });
}

/** The same list can stand in several exports. Of an item that does, the one changed or read last counts. */
function itemsAmong(records: JsonRecord[]): JsonRecord[] {
  const items = new Map<unknown, JsonRecord>();
  for (const record of records.filter((each) => "entries" in each || "item_id" in each)) {
    const key = record.item_id ?? record;
    const isOlder = Date.parse(`${record.updated_at}`) < Date.parse(`${items.get(key)?.updated_at}`);
    if (!isOlder) items.set(key, record);
  }
  return [...items.values()];
}

/** Two lists can have one id, if one is of a single space and the other of all. */
export function withLists(source: RuleSource, records: JsonRecord[]): RuleSource {
  const exceptionLists = source.exceptionLists?.map((list) => {
    const isOfNamespace = ({ namespace_type: own }: JsonRecord): boolean =>
      !own || !list.namespace || own === list.namespace;
    const own = records.filter((record) => record.list_id === list.id && isOfNamespace(record));
    return own.length > 0 ? { ...list, items: itemsAmong(own) } : list;
  });
  return exceptionLists ? { ...source, exceptionLists } : source;
}
