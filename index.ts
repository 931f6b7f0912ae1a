// What the package exports. All of it must keep working in later releases.
export * from "./compiler/index.ts";
export { readEvents, type ReadEventsOptions } from "./files/read-events.ts";
export { readRules } from "./files/rules/index.ts";
