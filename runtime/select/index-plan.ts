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
