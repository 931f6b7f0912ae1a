import { isArray } from "../values/fields.ts";
import { attempt } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import type { Context, Correlation, Host, Stage, Visit } from "./machine.ts";

/** Stands for an optional key that is missing, which joins with its like. */
export const absentKey = {};

/** Arrays of keys multiply, so one event gives no more combinations than this. */
const maxKeyCombinations = 4096;

export type JoinKey = [id: string, values: unknown[]];

/** By length. Joining two texts is quicker than writing a number and joining three. */
const prefixes: string[] = [];

/** The length in front keeps ("a,b", "c") apart from ("a", "b,c"). */
export function partOfId(text: string): string {
  const { length } = text;
  return (prefixes[length] ??= `${length}:`) + text;
}

/** The distinct combinations of a stage's keys in the event at hand. */
export function joinKeys(host: Host, plan: Correlation, stage: number): JoinKey[] {
  const keys = attempt(plan.stages[stage]!.readKeys, host.reader) ?? [null];
  let combinations: JoinKey[] = [["", []]];
  for (const key of keys) {
    const longer = new Map<string, unknown[]>();
    for (const value of isArray(key) ? key : [key]) {
      const isAbsent = plan.hasOptionalKeys && value === absentKey;
      const text = (plan.identify ?? textOf)(value);
      if (text === null && !isAbsent) continue;
      const part = isAbsent ? "-" : partOfId(text!);
      if (longer.size + combinations.length > maxKeyCombinations) {
        host.evict();
        break;
      }
      for (const [id, values] of combinations) longer.set(id + part, [...values, isAbsent ? null : value]);
    }
    combinations = [...longer];
  }
  return combinations;
}

function combinedVisits(host: Host, plan: Correlation, stages: number[]): Visit[] {
  const visits = new Map<string, Visit>();
  for (const stage of stages) {
    for (const [key, values] of joinKeys(host, plan, stage)) {
      const visit = visits.get(key) ?? { key, stages: [], keyValues: [] };
      visit.stages.push(stage);
      visit.keyValues.push(values);
      visits.set(key, visit);
    }
  }
  return [...visits.values()];
}

/** Most events fit one stage, and have one plain value for each key. */
export function visitsByKey(host: Host, plan: Correlation, stages: number[]): Visit[] {
  const values = stages.length === 1 && !plan.identify && attempt(plan.stages[stages[0]!]!.readKeys, host.reader);
  if (!values) return combinedVisits(host, plan, stages);
  let key = "";
  for (const value of values) {
    const text = textOf(value);
    if (text === null) return value === null ? [] : combinedVisits(host, plan, stages);
    key += partOfId(text);
  }
  // There is nothing to trim, but V8 makes one flat text of the parts, which a Map hashes and compares sooner.
  return [{ key: key.trimStart(), stages, keyValues: [values], isNoted: false }];
}

export function passesCheck(host: Host, stage: Stage, context?: Context): boolean {
  return !stage.check || !!attempt(stage.check, host.reader, context ?? { events: [], keys: [] });
}
