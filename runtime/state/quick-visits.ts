// `visitsByKey`, with a short way for an event that fits one stage and has one plain value for each key. Packs can spare
// the bytes for it.
import { attempt } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { partOfId, visitsByKey } from "./keys.ts";
import type { Correlation, Host, Visit } from "./machine.ts";

export function quickVisits(host: Host, plan: Correlation, stages: number[]): Visit[] {
  const values = stages.length === 1 && !plan.identify && attempt(plan.stages[stages[0]!]!.readKeys, host.reader);
  if (!values) return visitsByKey(host, plan, stages);
  let key = "";
  for (let index = 0; index < values.length; index++) {
    const text = textOf(values[index]);
    if (text === null) return values[index] === null ? [] : visitsByKey(host, plan, stages);
    key += partOfId(text);
  }
  return [{ key, stages, keyValues: [values] }];
}
