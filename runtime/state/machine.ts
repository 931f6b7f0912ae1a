import type { Moment } from "../stream/clock.ts";
import type { Timeline, TimelineHost } from "../stream/timeline.ts";
import type { DetectorOptions, Match } from "../types.ts";
import type { Reader } from "../values/reader.ts";
import type { Run } from "./runs.ts";

/** Options that only `search` gives to a detector. @stable */
export interface SearchHooks {
  /** It applies `head` and `tail` itself, and wants other pipes to see results in its order. */
  sortForSearch?: ((matches: Match[]) => Match[]) | undefined;
}

/** While input that was cut off is ended, open windows are not released but counted here. Otherwise it is null. */
export interface Ending {
  abandoned: number | null;
}

/** What the detector lends to one rule. */
export interface Host extends TimelineHost {
  /** As they were given. */
  options: SearchHooks & Pick<DetectorOptions<never>, "maxSamplesPerKey">;
  /** The rule's match of these events. */
  matchOf(keys: unknown[], events: unknown[]): Match;
  emit(match: Match): void;
  /** Counts an entry given up to stay within a bound. */
  evict(): void;
  timeline: Timeline;
  /** The name of the lane in which this rule's events of one key wait. */
  laneOf(key: string): string;
  ending: Ending;
}

/** What one event means to one key of a rule. */
export interface Visit {
  /** Tells the key from the rule's others. */
  key: string;
  /** Where it waits, if not in the lane of its rule and key. */
  lane?: string;
  /** The stages that the event fits with this key, in ascending order. */
  stages: number[];
  /** For each of them, the key's values as the event has them. */
  keyValues: unknown[][];
  /** A sequence is to remember when the key took it. */
  isNoted?: boolean;
}

/** The state of one rule. */
export interface Machine {
  /** The reader's event, from this source, fits these stages, in ascending order. */
  visitsOf(stages: number[], source: string): Visit[];
  /** The turn of a visit has come, and the reader is on its event. The moment is null if that has no usable time. */
  take(visit: Visit, moment: Moment | null): void;
  /**
   * Nothing can come of an event for this stage while the detector has had fewer events than this, unless the rule
   * takes one for `startStage` meanwhile.
   */
  ignoresUntil?(stage: number): number;
  startStage?: number | undefined;
  end(): void;
  entryCount(): number;
  /** The result is part of the snapshot format. */
  save(): unknown;
  restore(saved: never): void;
}

/** What anything with state can do. */
export type KeptState = Pick<Machine, "end" | "entryCount" | "save" | "restore">;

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
  readKeys: (reader: Reader) => unknown[];
  /** The part of the stage's condition that depends on earlier events. */
  check?: (reader: Reader, context: Context) => boolean;
  /** Copies the partial match, so that it stays in its slot too. */
  fork?: (run: Run) => Run;
}

export interface Correlation {
  stages: Stage[];
  hasOptionalKeys?: boolean;
  /** The index of the `until` stage. */
  until?: number;
  /** Endgame applies `until` before the other stages. */
  untilFirst?: boolean;
  /** Brings the id of a saved key into its normal form. */
  rename?: (id: string) => string;
  /** The text by which key values are told apart. */
  identify?: (value: unknown) => string | null;
}
