import { limits } from "../basics/limits.ts";
import { isRecord, type JsonRecord } from "../basics/record.ts";
import { type Schema, type SchemaField, typeOfField, withObjects } from "./schema.ts";

export class MappingError extends Error {}

/** The mappings in a bare one, an index template, or the answer to `GET _mapping`, which has one for each index. */
function mappingsIn(value: unknown, depth = 0): JsonRecord[] {
  if (!isRecord(value) || depth > 4) return [];
  return isRecord(value.properties) ? [value] : Object.values(value).flatMap((member) => mappingsIn(member, depth + 1));
}

function unappliedPart(key: string, { type, format, normalizer }: JsonRecord): string | undefined {
  if (normalizer !== undefined && key !== "caseless") return "normalizer";
  const isRead = (name: string): boolean =>
    /^(?:strict_)?date(?:_optional)?(?:_time|_hour\w*)?(?:_nanos|_no_millis)?$|^epoch_millis$|^iso8601$/.test(name);
  return `${type}`.startsWith("date") && typeof format === "string" && !format.split("||").every(isRead)
    ? "format"
    : undefined;
}

function* fieldsIn(properties: unknown, prefix: string, isMultiField = false): Generator<[string, SchemaField]> {
  for (const [key, property] of Object.entries(isRecord(properties) ? properties : {})) {
    const name = prefix ? `${prefix}.${key}` : key;
    if (!isRecord(property)) throw new MappingError(`the mapping of ${name} is not an object`);
    if (name.split(".").length > limits.pathLength)
      throw new MappingError(`${name} is past the limit of ${limits.pathLength} parts`);
    const { type = "object", path, null_value: nullValue, enabled, dynamic } = property;
    const aliased = type === "alias" ? `${path}` : undefined;
    const target = isMultiField ? prefix : aliased;
    const hasNullValue = ["string", "number", "boolean"].includes(typeof nullValue);
    yield [
      name,
      {
        type: `${type}`,
        target,
        nullValue: hasNullValue ? (nullValue as SchemaField["nullValue"]) : undefined,
        isOpen: enabled === false || `${dynamic}` === "true" || undefined,
        unapplied: unappliedPart(key, property),
      },
    ];
    yield* fieldsIn(property.properties, name);
    yield* fieldsIn(property.fields, name, true);
  }
}

export function schemaOfMapping(value: unknown): Schema {
  const mappings = mappingsIn(value);
  if (mappings.length === 0) throw new MappingError('expected "ecs", or an Elasticsearch mapping with "properties"');
  const fields = new Map<string, SchemaField>();
  for (const { properties } of mappings) {
    for (const [name, field] of fieldsIn(properties, "")) {
      // Indices may disagree, and then the type is only known at run time.
      const earlier = fields.get(name) ?? field;
      fields.set(name, typeOfField(earlier) === typeOfField(field) ? earlier : { type: "any" });
    }
  }
  for (const [name, { target }] of fields) {
    if (target !== undefined && !fields.has(target)) throw new MappingError(`the alias ${name} names no field`);
  }
  return withObjects(fields);
}
