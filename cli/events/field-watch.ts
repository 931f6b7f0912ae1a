import type { Description } from "../../runtime/detector/description.ts";
import { positionOf } from "../../runtime/search/order.ts";
import { items } from "../../runtime/values/fields.ts";
import { type Path, readPath } from "../../runtime/values/path.ts";
import { toJson } from "../output/json.ts";

export interface FieldWatch {
  see(event: unknown): void;
  warnings(): string[];
}

/** Notices when a file's events keep their category, time or keys somewhere else than the rules look. */
export function watchFields(description: Description): FieldWatch {
  const {
    category = ["event", "category"],
    timestamp = ["@timestamp"],
    tiebreaker,
    implicitJoinKey,
    source,
    filetime,
  } = description;
  const roles: [role: string, flag: string, paths: (Path | undefined)[]][] = [
    ["category", "--category-field", filetime ? [category, ["event_type_full"]] : [category]],
    ["time", "--timestamp-field", [timestamp]],
    ["tiebreaker", "--tiebreaker-field", [tiebreaker]],
    ["host", "--implicit-join-key-field", [implicitJoinKey]],
    ["source", "--source-field", [source === "none" ? undefined : source]],
  ];
  let unseen = roles.filter(([, , [path]]) => path);
  let hasEvents = false;
  let hasTime = false;
  let unreadableTime: unknown = null;
  return {
    see(event) {
      hasEvents = true;
      if (unseen.length > 0)
        unseen = unseen.filter(([, , paths]) => paths.every((path) => items(readPath(event, path!)) === null));
      hasTime ||= positionOf(description, event, 0).time !== null;
      if (!hasTime) unreadableTime ??= items(readPath(event, timestamp));
    },
    warnings() {
      const warnings = unseen.map(
        ([role, flag, [path]]) => `No event has ${path!.join(".")}. Name the field that holds the ${role} with ${flag}`,
      );
      if (!hasTime && unreadableTime !== null) {
        const example = toJson(unreadableTime).slice(0, 80);
        warnings.push(
          `No event has a time that can be read in ${timestamp.join(".")}, such as ${example}. Write it as ISO 8601, or name another field with --timestamp-field`,
        );
      }
      return hasEvents ? warnings : ["It holds no events"];
    },
  };
}
