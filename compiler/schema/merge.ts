import { MappingError } from "./mapping.ts";
import { type Schema, type SchemaField, typeOfField } from "./schema.ts";

const holdsFields = ({ type }: SchemaField): boolean => ["object", "nested", "passthrough", "flattened"].includes(type);

/** Types such as keyword and wildcard, or long and integer, mean the same to a rule. */
function agree(left: SchemaField, right: SchemaField): boolean {
  if ([left, right].some(({ type }) => type === "any" || type === "alias")) return true;
  return typeOfField(left) === typeOfField(right) && (holdsFields(left) === holdsFields(right) || !!left.isOpen);
}

/** All the fields of several schemas, each with the name by which an error is to call it. A later one refines an earlier. */
export function mergeSchemas(schemas: [name: string, schema: Schema][]): Schema {
  if (schemas.length === 1) return schemas[0][1];
  const fields = new Map<string, SchemaField>();
  for (const [name, schema] of schemas) {
    for (const [path, field] of schema) {
      const earlier = fields.get(path);
      if (earlier && !agree(earlier, field)) {
        const [other] = schemas.find(([, each]) => each.get(path)?.type === earlier.type)!;
        throw new MappingError(`${path} has the type ${earlier.type} in ${other}, but ${field.type} in ${name}`);
      }
      fields.set(path, {
        ...field,
        isArray: field.isArray ?? earlier?.isArray,
        isOpen: field.isOpen || earlier?.isOpen,
      });
    }
  }
  return fields;
}
