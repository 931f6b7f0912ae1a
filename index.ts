// What the package exports. All of it must keep working in later releases.
export * from "./compiler/index.ts";
export { readEvents, type ReadEventsOptions, readRules } from "./files/index.ts";
