export { dateFromText } from "./date-math.ts";
export { zoneNamed } from "./zone.ts";
