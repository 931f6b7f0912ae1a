import type { Description } from "../../runtime/detector/description.ts";
import { positionOf, timestampPathOf } from "../../runtime/search/order.ts";
import { items } from "../../runtime/values/fields.ts";
import { isMultiFieldName, type Path, readPath } from "../../runtime/values/path.ts";
import { longestListIn } from "./envelopes.ts";

/** What the events of a file, or of a part of one, have shown. It is data, so that it can come from another thread. */
export interface Sighted {
  count: number;
  /** The names of the roles whose field no event has had. */
  unseen: string[];
  hasTime: boolean;
  /** The first value in the place of a time, as a warning shows it. */
  unreadableTime?: string;
  /** Of the first event. */
  first?: { list?: { name: string; length: number }; hasTimeField: boolean; timeHint: string };
  /** The list that `--events-at` names was there. */
  hasNamedList?: boolean;
}

export interface FieldWatch {
  see(event: unknown): void;
  /** The keys that a line must have to change what is sighted, but for the count. */
  awaitedKeys(): string[];
  sighted: Sighted;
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
  const sighted: Sighted = { count: 0, unseen: unseen.map(({ name }) => name), hasTime: false };
  return {
    sighted,
    see(event) {
      sighted.count++;
      sighted.first ??= {
        list: longestListIn(event),
        hasTimeField: readPath(event, timestamp) !== null,
        timeHint: timeHint(event),
      };
      if (unseen.length > 0) {
        unseen = unseen.filter(({ paths }) => paths.every((path) => items(readPath(event, path)) === null));
        sighted.unseen = unseen.map(({ name }) => name);
      }
      sighted.hasTime ||= positionOf(description, event, 0).time !== null;
      const time = needsFields && !sighted.hasTime ? items(readPath(event, timestamp)) : null;
      if (time !== null) sighted.unreadableTime ??= shown(time);
    },
    awaitedKeys() {
      const paths = [...unseen.flatMap((role) => role.paths), ...(sighted.hasTime ? [] : [timestamp])];
      // The empty key stands for any, where the path's last step need not be written.
      return paths
        .map((path) => path.at(-1))
        .map((key) => (typeof key === "string" && !isMultiFieldName(key) ? key : ""));
    },
  };
}

/** For two parts of a file, the earlier first. */
export function joinSighted(earlier: Sighted, later: Sighted): Sighted {
  return {
    count: earlier.count + later.count,
    unseen: earlier.unseen.filter((name) => later.unseen.includes(name)),
    hasTime: earlier.hasTime || later.hasTime,
    unreadableTime: earlier.unreadableTime ?? later.unreadableTime,
    first: earlier.first ?? later.first,
    hasNamedList: earlier.hasNamedList || later.hasNamedList,
  };
}

function listWarnings({ count, hasTime, first }: Sighted): string[] {
  const list = count === 1 || !hasTime ? first?.list : undefined;
  const isLoneAndUntimed = count === 1 && !first?.hasTimeField;
  if (!list || list.length < (isLoneAndUntimed ? 2 : longList)) return [];
  return [
    `Its ${count === 1 ? "only" : "first"} event holds a list of objects in ${list.name}. If those are the events, read them with --events-at ${list.name}`,
  ];
}

export function warningsOfFields(description: Description, sighted: Sighted): string[] {
  const { first, unseen, hasTime, unreadableTime } = sighted;
  if (!first) return ["It holds no events"];
  const warnings = rolesOf(description)
    .filter(({ name }) => unseen.includes(name))
    .map(
      ({ name, flag, paths: [path] }) =>
        `No event has ${path.join(".")}. Name the field that holds the ${name}${name === "time" ? first.timeHint : ""} with ${flag}`,
    );
  if (!hasTime && unreadableTime !== undefined) {
    warnings.push(
      `No event has a time that can be read in ${timestampPathOf(description).join(".")}, such as ${unreadableTime}. Write it as ISO 8601, or name another field with --timestamp-field`,
    );
  }
  return [...listWarnings(sighted), ...warnings];
}
