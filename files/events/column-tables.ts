// Tables in JSON: `columns` with `values` from ES|QL, or with `rows` from Elasticsearch's SQL and Azure's Log Analytics.
import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { parseJsonOrKeep } from "./parse-json.ts";

export interface Column {
  name: string;
  type: string;
}

const isColumn = (value: unknown): value is Column =>
  isRecord(value) && typeof value.name === "string" && typeof value.type === "string";

export function columnsOf({ columns }: JsonRecord): Column[] | undefined {
  return Array.isArray(columns) && columns.every(isColumn) ? columns : undefined;
}

function fits(cell: unknown, { type }: Column): boolean {
  const value = Array.isArray(cell) ? cell[0] : cell;
  if (value === null) return true;
  if (/long|integer|double/.test(type)) return typeof value === "number" || typeof value === "bigint";
  if (type === "boolean") return typeof value === "boolean";
  return typeof value === "string" && (!type.startsWith("date") || /^\d{4}-/.test(value));
}

/** A response does not say whether it was asked for with `columnar`. Its shape does, or if it is square, its types. */
export function rowsOf(columns: Column[], lists: unknown[]): unknown[] {
  if (lists.length !== columns.length || lists.length === 0 || !lists.every(Array.isArray)) return lists;
  const [first] = lists;
  if (lists.some((list) => list.length !== first.length)) return lists;
  const turned = first.map((_, row) => lists.map((list) => list[row]));
  const areRows = (rows: unknown[][]): boolean =>
    rows.every((row) => row.every((cell, index) => fits(cell, columns[index])));
  return first.length !== columns.length || (!areRows(lists) && areRows(turned)) ? turned : lists;
}

export function eventOfRow(columns: Column[], row: unknown[]): JsonRecord {
  // Log Analytics writes the objects of a dynamic column as text.
  const entries = columns.map(({ name, type }, index) => [
    name,
    type === "dynamic" ? parseJsonOrKeep(row[index]) : row[index],
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== null));
}
