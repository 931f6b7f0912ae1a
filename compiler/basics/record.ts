export { isEvent as isRecord } from "../../runtime/values/fields.ts";

export type JsonRecord = Record<string, unknown>;
