import type { Instant } from "../time/instant.ts";
import type { Match } from "../types.ts";
import type { Reader } from "../values/reader.ts";

/** What the detector lends to one rule. */
export interface Host {
  reader: Reader;
  maxKeys: number;
  maxSamplesPerKey: number;
  /** The rule's match of these events. */
  match(keys: unknown[], events: unknown[]): Match;
  emit(match: Match): void;
  /** Counts an entry given up to stay within a bound. */
  evict(): void;
  /** Calls back once event time has passed the deadline. */
  wakeAfter(deadline: Instant, wake: () => void): void;
  /** Given by `search`, which applies `head` and `tail` itself, and wants other pipes to see results in its order. */
  sortForSearch?: (matches: Match[]) => Match[];
}

/** The state of one rule. */
export interface Machine {
  /** The reader's event fits these stages, in ascending order. The time is null for a late or untimed event. */
  accept(stages: number[], time: Instant | null): void;
  /** True while nothing could come of an event for this stage, so that its test need not run. */
  ignores?(stage: number): boolean;
  end(): void;
  size(): number;
  /** The result is part of the snapshot format. */
  save(): unknown;
  restore(saved: never): void;
}

export type StartMachine = (host: Host) => Machine;

/** The events that a condition can name besides the one in hand. */
export interface Context {
  events: unknown[];
  keys: unknown[];
  count?: number;
  percent?: number;
}

export interface Stage {
  /** Each key is a value, an array of values, or null if it is missing. */
  keys: (reader: Reader) => unknown[];
  /** The part of the stage's condition that depends on earlier events. */
  check?: (reader: Reader, context: Context) => boolean;
  /** Leaves the partial match in its slot too. */
  fork?: boolean;
}

export interface Correlation {
  stages: Stage[];
  /** The index of the `until` stage. */
  until?: number;
  /** Endgame applies `until` before the other stages. */
  untilFirst?: boolean;
  /** The text by which key values are told apart. */
  identify?: (value: unknown) => string | null;
}
