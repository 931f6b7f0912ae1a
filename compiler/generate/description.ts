import type { Description } from "../../runtime/detector/description.ts";
import type { Path } from "../../runtime/values/path.ts";
import type { Field } from "../ir/expression.ts";
import { keepsState, type Pipe } from "../ir/rule.ts";
import type { Plan } from "../plan/index.ts";
import { neededTexts } from "../plan/needs.ts";
import { type Code, join, js } from "./code.ts";
import type { Inspection } from "./context.ts";

function describePipes(pipes: Pipe[]): NonNullable<Description["pipes"]>[number] {
  if (pipes.every((pipe) => "count" in pipe)) return pipes.map(({ kind, count }) => [kind, count]);
  return pipes.some(({ kind }) => kind === "count") ? "counts" : "results";
}

/** Undefined where everything has its default. */
export function generateDescription(plan: Plan, inspection?: Inspection): Code | undefined {
  const { rules, fields, units, index } = plan;
  const pathOf = (field: Field | undefined, usual?: string): Path | undefined =>
    field?.path.join(".") === usual ? undefined : field?.path;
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
  const reaches = rules.flatMap(({ info, maxspan, stages, steps }, index) =>
    info.kind === "sequence" ? [js`${index}: ${[maxspan, stages.length, [...new Set(steps)]]}`] : [],
  );
  const description: { [Key in keyof Description]: Description[Key] | Code } = {
    timestamp: pathOf(fields.timestamp, "@timestamp"),
    category: pathOf(fields.category, "event.category"),
    tiebreaker: pathOf(fields.tiebreaker),
    implicitJoinKey: pathOf(fields.implicitJoinKey),
    source: fields.isSourceNamed ? (fields.sources[0]?.path ?? "none") : undefined,
    endOnly: endOnly.length > 0 ? endOnly : undefined,
    filetime: fields.isFiletime || undefined,
    unpartitioned: unpartitioned.length > 0 ? unpartitioned : undefined,
    remembering: remembering.length > 0 ? remembering : undefined,
    pipes: pipes.length > 0 ? js`{ ${join(pipes)} }` : undefined,
    needs: neededTexts(plan),
    reaches: rules.some(keepsState) ? js`{ ${join(reaches)} }` : undefined,
  };
  if (inspection) {
    const unnarrowed = units.filter((_, unit) =>
      index?.units[unit].clauses.every((clause) => clause.some((term) => term.isAnyValue)),
    );
    return js`${{ ...description, program: js`program`, probes: inspection.probes && js`probes`, unnarrowed: unnarrowed.map(({ rule }) => rule) }}`;
  }
  return Object.values(description).some(Boolean) ? js`${description}` : undefined;
}
