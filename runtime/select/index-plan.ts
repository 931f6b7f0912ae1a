import { hashFolded } from "../text/fold.ts";
import type { Reader } from "../values/reader.ts";

/** Holds if the field equals one of `wholes` or contains one of `parts`, ignoring case; with neither, if it is present. */
export type Term = [field: number, wholes?: readonly string[], parts?: readonly string[]];

/** Holds if any of its terms does. */
export type Clause = Term[];

/** What an event must hold for each unit's test to be worth running. */
export interface IndexPlan {
  fields: ((reader: Reader) => unknown)[];
  /** How many of the first fields are routers: fields with few values, which many rules test. */
  routers: number;
  /** By unit: the values that it allows in some routers, then clauses that it needs, the most telling first. */
  units: [routes: Term[], clauses: Clause[]][];
}

/** The length and the end of a value tell it from the others well enough, and a collision costs only a test. */
export function wholeValueHash(text: string): number {
  return hashFolded(text, text.length > 16 ? text.length - 16 : 0);
}

export function addPosting<K>(postings: Map<K, number[]>, key: K, posting: number): void {
  const known = postings.get(key);
  if (known) known.push(posting);
  else postings.set(key, [posting]);
}
