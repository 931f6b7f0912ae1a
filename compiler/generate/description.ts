import type { Description } from "../../runtime/detector/description.ts";
import type { Path } from "../../runtime/values/path.ts";
import { configuredField } from "../check/fields.ts";
import { keepsState, type Pipe } from "../ir/rule.ts";
import type { Plan } from "../plan/index.ts";
import type { Settings } from "../options.ts";
import { type Code, join, js } from "./code.ts";

function describePipes(pipes: Pipe[]): NonNullable<Description["pipes"]>[number] {
  if (pipes.every((pipe) => "count" in pipe)) return pipes.map(({ kind, count }) => [kind, count]);
  return pipes.some(({ kind }) => kind === "count") ? "counts" : "results";
}

/** Undefined where everything has its default. */
export function generateDescription({ rules, units, index }: Plan, settings: Settings): Code | undefined {
  function pathOf(name: string | undefined, usual?: string): Path | undefined {
    const path = name === undefined ? undefined : configuredField(settings, name).path;
    return path?.join(".") === usual ? undefined : path;
  }
  const pipes = rules.flatMap((rule, index) =>
    rule.pipes.length > 0 ? [js`${index}: ${describePipes(rule.pipes)}`] : [],
  );
  const unpartitioned = rules.flatMap((rule, index) =>
    rule.pipes.some(({ kind }) => kind !== "filter") ? [index] : [],
  );
  const endOnly = rules.flatMap((rule, index) =>
    rule.pipes.some(({ kind }) => ["count", "unique_count", "tail", "sort"].includes(kind)) ? [index] : [],
  );
  const remembering = rules.flatMap((rule, index) => (rule.info.kind === "event" && keepsState(rule) ? [index] : []));
  const description: { [Key in keyof Description]: Description[Key] | Code } = {
    timestamp: pathOf(settings.timestampField, "@timestamp"),
    category: pathOf(settings.categoryField, "event.category"),
    tiebreaker: pathOf(settings.tiebreakerField),
    implicitJoinKey: pathOf(settings.implicitJoinKeyField),
    source: settings.sourceField === "none" ? "none" : pathOf(settings.sourceField),
    endOnly: endOnly.length > 0 ? endOnly : undefined,
    filetime: settings.dialect === "endgame" || undefined,
    unpartitioned: unpartitioned.length > 0 ? unpartitioned : undefined,
    remembering: remembering.length > 0 ? remembering : undefined,
    pipes: pipes.length > 0 ? js`{ ${join(pipes)} }` : undefined,
  };
  if (settings.exposeProgram) {
    const unnarrowed = units.filter((_, unit) =>
      index?.units[unit].clauses.every((clause) => clause.some((term) => term.isAnyValue)),
    );
    return js`${{ ...description, program: js`program`, probes: settings.probes && js`probes`, unnarrowed: unnarrowed.map(({ rule }) => rule) }}`;
  }
  return Object.values(description).some(Boolean) ? js`${description}` : undefined;
}
