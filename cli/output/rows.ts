import { isRecord } from "../../compiler/basics/index.ts";
import type { Match, Rule } from "../../runtime/types.ts";
import { detached } from "../../runtime/values/fields.ts";
import { readPath } from "../../runtime/values/path.ts";
import { toJson } from "./json.ts";

export interface Column {
  name: string;
  /** The event is null in the row of a count. */
  valueOf(event: unknown, match: Match): unknown;
}

const talliesOf = ({ kind, keys, count, percent, partial }: Match): Record<string, unknown> =>
  count === undefined
    ? {}
    : { ...(kind === "count" && keys.length > 0 && { key: keys }), count, percent, ...(partial && { partial }) };

export function fieldColumn(name: string): Column {
  const path = name.split(".").flatMap((part) => {
    const [, key, index] = /^(.+?)(?:\[(\d+)\])?$/.exec(part) ?? [part, part];
    return index === undefined ? [key] : [key, Number(index)];
  });
  return { name, valueOf: (event, match) => readPath(talliesOf(match), path) ?? detached(readPath(event, path)) };
}

export const wholeEventColumn: Column = {
  name: "event",
  valueOf: (event, match) => (match.count === undefined ? event : { ...(event as object), ...talliesOf(match) }),
};

/** What people are shown for a rule: its id, unless that is a UUID, which tells them nothing. */
export function labelOf({ id, name }: Pick<Rule, "id" | "name">): string {
  return /^[0-9a-f-]{36}$/i.test(id) ? name : id;
}

export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? toJson(value) : `${value}`;
}

export function leavesOf(value: unknown, prefix = "", depth = 0): [name: string, value: unknown][] {
  if (!isRecord(value) || depth > 32) return [[prefix, value]];
  return Object.entries(value).flatMap(([key, member]) =>
    leavesOf(member, prefix ? `${prefix}.${key}` : key, depth + 1),
  );
}
