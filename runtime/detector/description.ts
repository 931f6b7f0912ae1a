import type { Path } from "../values/path.ts";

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
  filetime?: true;
  /** The indexes of the single-event rules that keep state. */
  remembering?: number[];
  /** The indexes of the rules with a pipe that needs all their results in one place. */
  unpartitioned?: number[];
  /** By rule index. For a rule with only `head` and `tail`, each of them; otherwise what its pipes give. */
  pipes?: Record<number, ["head" | "tail", number][] | "results" | "counts">;
}

export interface Described {
  eqlc?: Description;
}
