import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import type { RuleSource } from "../../compiler/index.ts";

/** The items of lists, by the lists' `list_id`, and in each by `item_id`. */
export type ExceptionLists = Map<string, Map<unknown, JsonRecord>>;

/** A list, or an item of one. */
export const isOfList = (record: JsonRecord): boolean => typeof record.list_id === "string" && !("rule_id" in record);

/** The same list can stand in several exports. Of an item that does, the last counts. */
export function addToLists(lists: ExceptionLists, records: JsonRecord[]): void {
  for (const record of records) {
    const items = lists.get(`${record.list_id}`) ?? new Map();
    lists.set(`${record.list_id}`, items);
    if ("entries" in record || "item_id" in record) items.set(record.item_id ?? items.size, record);
  }
}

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

export function withLists(source: RuleSource, lists: ExceptionLists): RuleSource {
  const exceptionLists = source.exceptionLists?.map(({ id }) =>
    lists.has(id) ? { id, items: [...lists.get(id)!.values()] } : { id },
  );
  return exceptionLists ? { ...source, exceptionLists } : source;
}
