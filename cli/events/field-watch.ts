import type { Description } from "../../runtime/detector/description.ts";
import { positionOf } from "../../runtime/search/order.ts";
import { items } from "../../runtime/values/fields.ts";
import { readPath } from "../../runtime/values/path.ts";
import { toJson } from "../output/json.ts";

/** Notices when the events keep their category or their time somewhere else than the rules look. */
export function watchFields(description: Description): { see(event: unknown): void; warnings(): string[] } {
  const { category = ["event", "category"], timestamp = ["@timestamp"], filetime } = description;
  const categoryPaths = filetime ? [category, ["event_type_full"]] : [category];
  let hasEvents = false;
  let hasCategory = false;
  let hasTime = false;
  let unreadableTime: unknown = null;
  return {
    see(event) {
      hasEvents = true;
      hasCategory ||= categoryPaths.some((path) => items(readPath(event, path)) !== null);
      hasTime ||= positionOf(description, event, 0).time !== null;
      if (!hasTime) unreadableTime ??= items(readPath(event, timestamp));
    },
    warnings() {
      const warnings = [];
      const timeName = timestamp.join(".");
      if (!hasCategory)
        warnings.push(
          `No event has ${category.join(".")}. Name the field that holds the category with --category-field`,
        );
      if (!hasTime && unreadableTime === null)
        warnings.push(`No event has ${timeName}. Name the field that holds the time with --timestamp-field`);
      else if (!hasTime)
        warnings.push(
          `No event has a time that can be read in ${timeName}, such as ${toJson(unreadableTime).slice(0, 80)}. Write it as ISO 8601, or name another field with --timestamp-field`,
        );
      return hasEvents ? warnings : ["The input holds no events"];
    },
  };
}
