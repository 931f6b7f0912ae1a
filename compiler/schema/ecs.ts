import { readFileSync } from "node:fs";
import { type Schema, type SchemaField, withObjects } from "./schema.ts";

/** Written beside this file by the build. */
interface EcsFile {
  types: Record<string, string[]>;
  arrays: string[];
  multiFields: string[];
  values: Record<string, string[]>;
}

let file: EcsFile | undefined;

function ecsFile(): EcsFile {
  file ??= JSON.parse(readFileSync(new URL("ecs.json", import.meta.url), "utf8"));
  return file!;
}

/** Undefined for a field that may have any value. */
export function ecsValuesOf(field: string): string[] | undefined {
  const { values } = ecsFile();
  return Object.hasOwn(values, field) ? values[field] : undefined;
}

function readEcsSchema(): Schema {
  const { types, arrays, multiFields } = ecsFile();
  const arrayNames = new Set(arrays);
  const fields = new Map<string, SchemaField>();
  for (const [type, names] of Object.entries(types))
    for (const name of names) fields.set(name, { type, isArray: arrayNames.has(name) });
  for (const name of multiFields) fields.set(name, { type: "text", target: name.slice(0, name.lastIndexOf(".")) });
  return withObjects(fields);
}

let schema: Schema | undefined;

export function ecsSchema(): Schema {
  schema ??= readEcsSchema();
  return schema;
}
