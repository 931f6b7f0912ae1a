import type { Context } from "../state/machine.ts";
import type { Path } from "../values/path.ts";
import type { Reader } from "../values/reader.ts";
import type { Program } from "./program.ts";

/** A text in lower case, or the key of a field in which a number could spell one of the texts otherwise. */
export type NeededText = string | [key: string];

/** Is met by an event that holds any of these. */
export type Need = NeededText[];

/** An event of a sequence's own stages counts only if each of its steps has one within `maxspan` of it. */
export type Reach = [maxspan: number, stageCount: number, steps: number[]];

/**
 * What `search` and the commands need to know of a module. It hangs on `createDetector`, to keep the module's exports
 * as documented. Modules outlive the eqlc that built them: add to this, and change nothing.
 */
export interface Description {
  /** Each is left out where it has its default. */
  timestamp?: Path;
  category?: Path;
  tiebreaker?: Path;
  implicitJoinKey?: Path;
  source?: Path | "none";
  filetime?: true;
  /** The indexes of the single-event rules that keep state. */
  remembering?: number[];
  /** The indexes of the rules with a pipe that needs all their results in one place. */
  unpartitioned?: number[];
  /** The indexes of the rules with a pipe that gives nothing before the input ends. */
  endOnly?: number[];
  /** By rule index. For a rule with only `head` and `tail`, each of them; otherwise what its pipes give. */
  pipes?: Record<number, ["head" | "tail", number][] | "results" | "counts">;
  /** By unit: what an event must hold to fit it. */
  needs?: Need[][];
  /** By rule index, for sequences. It is there in every module with state that takes the option `divert`. */
  reaches?: Record<number, Reach>;
  /** These are only in modules that the commands build for themselves. */
  program?: Program;
  unnarrowed?: number[];
  probes?: ((reader: Reader, context: Context) => unknown[])[];
}

export interface Described {
  eqlc?: Description;
}
