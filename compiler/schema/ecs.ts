import { readFileSync } from "node:fs";
import { type Schema, type SchemaField, withObjects } from "./schema.ts";

/** Written beside this file by the build. */
interface EcsFile {
  types: Record<string, string[]>;
  arrays: string[];
  multiFields: string[];
}

function readEcsSchema(): Schema {
  const { types, arrays, multiFields }: EcsFile = JSON.parse(
    readFileSync(new URL("ecs.json", import.meta.url), "utf8"),
  );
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
