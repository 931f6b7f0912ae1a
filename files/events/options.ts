export const dateOrders = ["dmy", "mdy", "ymd"] as const;

export type DateOrder = (typeof dateOrders)[number];

export const isListName = (text: string): boolean => !text.split(".").includes("");

/** By field name, as Elasticsearch names types. */
export type FieldTypes = ReadonlyMap<string, { type: string; isArray?: boolean }>;

/** What a file cannot say of itself. All of it is data, so that it can go to another thread. */
export interface ReadOptions {
  /** The encoding of files that have no byte-order mark. */
  encoding?: string;
  /** The field, with dots, of the list that holds the events. */
  eventsAt?: string;
  dateOrder?: DateOrder;
  /** The types of CSV columns, ahead of those of ECS. */
  fieldTypes?: FieldTypes;
}
