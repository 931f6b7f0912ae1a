import type { Description } from "../../runtime/detector/description.ts";
import { positionOf, timestampPathOf } from "../../runtime/search/order.ts";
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

/** A field that the rules look for. */
interface Role {
  name: string;
  flag: string;
  /** Any of these will do. The first is the one that a warning names. */
  paths: Path[];
}

function rolesOf(description: Description): Role[] {
  const { category = ["event", "category"], tiebreaker, implicitJoinKey, source, filetime } = description;
  const roles: Role[] = [
    { name: "category", flag: "--category-field", paths: filetime ? [category, ["event_type_full"]] : [category] },
    { name: "time", flag: "--timestamp-field", paths: [timestampPathOf(description)] },
  ];
  if (tiebreaker) roles.push({ name: "tiebreaker", flag: "--tiebreaker-field", paths: [tiebreaker] });
  if (implicitJoinKey) roles.push({ name: "host", flag: "--implicit-join-key-field", paths: [implicitJoinKey] });
  if (source && source !== "none") roles.push({ name: "source", flag: "--source-field", paths: [source] });
  return roles;
}

/** Notices when a file's events keep their category, time or keys somewhere else than the rules look. */
export function watchFields(description: Description, needsFields: boolean): FieldWatch {
  const timestamp = timestampPathOf(description);
  let unseen = needsFields ? rolesOf(description) : [];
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
        unseen = unseen.filter(({ paths }) => paths.every((path) => items(readPath(event, path)) === null));
      hasTime ||= positionOf(description, event, 0).time !== null;
      if (!hasTime) unreadableTime ??= items(readPath(event, timestamp));
    },
    warnings() {
      const warnings = unseen.map(
        ({ name, flag, paths: [path] }) =>
          `No event has ${path.join(".")}. Name the field that holds the ${name}${name === "time" ? timeHint(first) : ""} with ${flag}`,
      );
      if (needsFields && !hasTime && unreadableTime !== null) {
        warnings.push(
          `No event has a time that can be read in ${timestamp.join(".")}, such as ${shown(unreadableTime)}. Write it as ISO 8601, or name another field with --timestamp-field`,
        );
      }
      return count > 0 ? [...listWarnings(), ...warnings] : ["It holds no events"];
    },
  };
}
