import { isMultiFieldName, type Path } from "../../runtime/values/path.ts";
import type { Type } from "../ir/expression.ts";

export interface SchemaField {
  /** Elasticsearch's name for the type. */
  type: string;
  /** Where the value stands in an event, for an alias or a multi-field. */
  target?: string;
  nullValue?: string | number | boolean;
  /** Anything may stand below it. */
  isOpen?: boolean;
  /** Known only of ECS. */
  isArray?: boolean;
  /** A part of its mapping that changes what Elasticsearch matches, and that eqlc does not apply. */
  unapplied?: string;
}

/** By dotted name. Objects that hold fields are there too. */
export type Schema = ReadonlyMap<string, SchemaField>;

const typeNames: [Type, string][] = [
  ["string", "keyword constant_keyword wildcard text match_only_text"],
  ["integer", "long integer short byte unsigned_long"],
  ["float", "double float half_float scaled_float"],
  ["boolean", "boolean"],
  ["date", "date date_nanos"],
  ["ip", "ip"],
  ["version", "version"],
];

export function typeOfField(field: SchemaField | undefined): Type {
  return typeNames.find(([, names]) => names.split(" ").includes(field?.type ?? ""))?.[0] ?? "unknown";
}

/** Adds the objects above each field, and opens those that declare nothing below them. */
export function withObjects(fields: Map<string, SchemaField>): Schema {
  const parents = new Set(
    [...fields.keys()].flatMap((name) => [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index))),
  );
  for (const [name, field] of fields) {
    const isContainer = ["object", "nested", "passthrough"].includes(field.type);
    if (isContainer ? !parents.has(name) : typeOfField(field) === "unknown") field.isOpen = true;
  }
  for (const name of parents) if (!fields.has(name)) fields.set(name, { type: "object" });
  return fields;
}

/** The field at a path, with the path where its value stands. Undefined if the schema has none. */
export function lookUpField(schema: Schema, path: Path): [field: SchemaField, path: Path] | undefined {
  const names = path.filter((step) => typeof step === "string");
  const field = schema.get(names.join("."));
  if (field?.target) {
    const indexes = path.slice(path.findLastIndex((step) => typeof step === "string") + 1);
    return [schema.get(field.target) ?? field, [...field.target.split("."), ...indexes]];
  }
  if (field) return [field, path];
  const above = names.map((_, length) => schema.get(names.slice(0, length).join(".")));
  if (isMultiFieldName(path.at(-1)) && typeOfField(above.at(-1)) === "string")
    return lookUpField(schema, path.slice(0, -1));
  return above.some((holder) => holder?.isOpen) ? [{ type: "any" }, path] : undefined;
}
