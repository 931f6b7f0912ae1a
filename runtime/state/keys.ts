import { isArray } from "../values/fields.ts";
import { attempt } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import type { Context, Correlation, Host, Stage } from "./machine.ts";

/** Stands for an optional key that is missing, which joins with its like. */
export const absentKey = {};

/** Arrays of keys multiply, so one event gives no more combinations than this. */
const maxKeyCombinations = 4096;

export type JoinKey = [id: string, values: unknown[]];

/** The distinct combinations of a stage's keys in the event at hand. */
export function joinKeys(host: Host, { stages, identify = textOf }: Correlation, stage: number): JoinKey[] {
  let combinations: JoinKey[] = [["", []]];
  for (const key of attempt(stages[stage].keys, host.reader) ?? [null]) {
    const longer = new Map<string, unknown[]>();
    for (const value of isArray(key) ? key : [key]) {
      const text = identify(value);
      if (text === null && value !== absentKey) continue;
      if (longer.size + combinations.length > maxKeyCombinations) {
        host.evict();
        break;
      }
      // The length in front keeps ("a,b", "c") apart from ("a", "b,c").
      const part = value === absentKey ? "-" : `${text!.length}:${text}`;
      for (const [id, values] of combinations) longer.set(id + part, [...values, value === absentKey ? null : value]);
    }
    combinations = [...longer];
  }
  return combinations;
}

export function passesCheck(host: Host, { check }: Stage, context: Context = { events: [], keys: [] }): boolean {
  return !check || !!attempt(check, host.reader, context);
}
