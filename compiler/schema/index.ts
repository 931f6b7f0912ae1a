export { ecsSchema } from "./ecs.ts";
export type { Schema, SchemaField } from "./schema.ts";
