// The front door of files/, for the commands and the plugin. The CSV parser is left out, and is loaded by the first file that needs it.
export { eventFileExtensions, eventFilesOf, type EventHandlers, scanEvents } from "./events/index.ts";
export { readLive } from "./events/live.ts";
export { dateOrders, isListName, type ReadOptions } from "./events/options.ts";
export { parseJson } from "./events/parse-json.ts";
export { stdinFile } from "./events/stdin-file.ts";
export { createTieTurner } from "./events/ties.ts";
export { asWritten, withReadableTime } from "./events/times.ts";
export { filesBelow, reasonOf } from "./folders/walk.ts";
export { type CollectedRules, collectRules } from "./rules/index.ts";
export { isJsonName, isRuleName, mayHoldRules, startOfFile, surelyHoldsRules } from "./rules/recognize.ts";
export { decodeText, isTextEncoding } from "./text/decode.ts";
