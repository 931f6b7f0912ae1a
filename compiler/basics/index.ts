export { monthNames } from "./calendar-names.ts";
export { defaultFields, type Dialect, dialects } from "./dialect.ts";
export { checkFieldName } from "./field-name.ts";
export { limits } from "./limits.ts";
export { severities } from "./severities.ts";
export { isRecord, type JsonRecord } from "./record.ts";
export { millisecondsIn } from "./time-units.ts";
