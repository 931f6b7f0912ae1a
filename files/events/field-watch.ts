import type { Description } from "../../runtime/detector/description.ts";
import { positionOf } from "../../runtime/search/order.ts";
import { items } from "../../runtime/values/fields.ts";
import { type Path, readPath } from "../../runtime/values/path.ts";
import { longestListIn } from "./envelopes.ts";

export interface FieldWatch {
  see(event: unknown): void;
  warnings(): string[];
}

/** Where the formats that are read keep their time. */
const usualTimeFields = [
  "ts",
  "time",
  "timestamp",
  "eventTime",
  "createdDateTime",
  "activityDateTime",
  "TimeGenerated",
  "TimeCreated",
  "Event.System.TimeCreated.#attributes.SystemTime",
  "Event.System.TimeCreated_attributes.SystemTime",
];
/** Real events have short lists of objects too. */
const longList = 10;

function timeHint(event: unknown): string {
  const field = usualTimeFields.find((name) => readPath(event, name.split(".")) !== null);
  return field ? `, such as ${field},` : "";
}

const shown = (value: unknown): string =>
  typeof value === "object" ? "a list or an object" : JSON.stringify(`${value}`.slice(0, 80));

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
  let count = 0;
  let first: unknown;
  let hasTime = false;
  let unreadableTime: unknown = null;

  function listWarnings(): string[] {
    const list = count === 1 || !hasTime ? longestListIn(first) : undefined;
    const isLoneAndUntimed = count === 1 && readPath(first, timestamp) === null;
    if (!list || list.length < (isLoneAndUntimed ? 2 : longList)) return [];
    return [
      `Its ${count === 1 ? "only" : "first"} event holds a list of objects in ${list.name}. If those are the events, read them with --events-at ${list.name}`,
    ];
  }

  return {
    see(event) {
      count++;
      first ??= event;
      if (unseen.length > 0)
        unseen = unseen.filter(([, , paths]) => paths.every((path) => items(readPath(event, path!)) === null));
      hasTime ||= positionOf(description, event, 0).time !== null;
      if (!hasTime) unreadableTime ??= items(readPath(event, timestamp));
    },
    warnings() {
      const warnings = unseen.map(
        ([role, flag, [path]]) =>
          `No event has ${path!.join(".")}. Name the field that holds the ${role}${role === "time" ? timeHint(first) : ""} with ${flag}`,
      );
      if (!hasTime && unreadableTime !== null) {
        warnings.push(
          `No event has a time that can be read in ${timestamp.join(".")}, such as ${shown(unreadableTime)}. Write it as ISO 8601, or name another field with --timestamp-field`,
        );
      }
      return count > 0 ? [...listWarnings(), ...warnings] : ["It holds no events"];
    },
  };
}
