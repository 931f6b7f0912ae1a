import { foldAt } from "../text/fold.ts";

/**
 * Holds if the field, ignoring case, equals one of `wholes`, contains one of `parts` or ends with one of `endings`.
 * With no lists at all it holds if the field is present.
 */
export type Term = [slot: number, wholes?: readonly string[], parts?: readonly string[], endings?: readonly string[]];

/** Holds if any of its terms does. */
export type Clause = Term[];

/**
 * Units that allow the same values in the routers. `readClauses` gives the clauses that each needs, the most telling
 * first. It is a function so that the engine need not read the literals of rules that no event is routed to.
 */
export type UnitGroup = [routes: Term[], units: number[], readClauses: () => Clause[][]];

/** What an event must hold for each unit's test to be worth running. */
export interface IndexPlan {
  slotCount: number;
  /** The slots of the routers: fields with few values, which many rules test. */
  routers: number[];
  /** The slots in which numbers are looked for, and what adds their usual spellings to a value. */
  numeric?: { slots: number[]; respell(value: unknown): unknown };
  groups: UnitGroup[];
  unitCount: number;
}

/** The length of every one of a term's `endings`. */
export const endingLength = 12;

/** Hashes the last characters, ignoring case, into 30 bits. A collision costs only a needless test. */
export function endingHash(text: string): number {
  let hash = 0;
  for (let index = text.length > endingLength ? text.length - endingLength : 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    hash = ((hash << 5) - hash + ((code < 128 ? code : foldAt(text, index)) | 32)) | 0;
  }
  return hash & 0x3fffffff;
}

/** A value's ending and length tell it from the others well enough. */
export function wholeHash(ending: number, length: number): number {
  return (ending ^ Math.imul(length + 1, 0x85ebca6b)) & 0x3fffffff;
}

export function wholeValueHash(text: string): number {
  return wholeHash(endingHash(text), text.length);
}

export function addPosting<K>(postings: Map<K, number[]>, key: K, posting: number): void {
  const known = postings.get(key);
  if (!known) postings.set(key, [posting]);
  // Many literals of one list can share a hash.
  else if (known[known.length - 1] !== posting) known.push(posting);
}
