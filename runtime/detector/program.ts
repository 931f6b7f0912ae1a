import type { Selector } from "../select/selector.ts";
import type { StartMachine } from "../state/machine.ts";
import type { Rule } from "../types.ts";
import type { CreateReader, Reader } from "../values/reader.ts";
import type { FindFits } from "./fits.ts";
import type { StartState } from "./rule-state.ts";

/** One stage of one rule, with the part of its condition that needs only the event. */
export type Unit = [test: (reader: Reader) => boolean, rule: number, stage: number];

export type StatefulRule = [rule: number, fingerprint: string, start: StartMachine];

/** What the compiler hands to the runtime. */
export interface Program {
  /** The last may be the tree of processes, which gives no matches. */
  ruleTable: readonly (Omit<Rule, "id"> & { id: string })[];
  createReader: CreateReader;
  units: Unit[];
  startTests(program: Program, reader: Reader): FindFits;
  createSelector?: () => Selector;
  stateful: StatefulRule[];
  /** Only where a rule keeps state. */
  startState?: StartState;
}
