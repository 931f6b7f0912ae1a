/** In the declarations of a module, the union of its ids. */
export type RuleId = string;

export interface Rule {
  /** The rule file's own id, else the file's relative path without its extension. */
  id: RuleId;
  name: string;
  kind: "event" | "sequence" | "sample" | "join";
  /** The join keys of each stage, as written. */
  keyNames: string[][];
  severity?: string;
  /** Ids of MITRE ATT&CK, such as "T1059.001". */
  techniques?: string[];
}

export interface Match<E = unknown> {
  /** The id of the rule. */
  rule: RuleId;
  kind: Rule["kind"] | "count";
  /** The join keys, or the values counted. */
  keys: unknown[];
  /** The caller's own objects, one for each stage; null for a `![...]` stage. */
  events: (E | null)[];
  /** From `count` and `unique_count`. */
  count?: number;
  /** From `count` and `unique_count`: the share of all results, from 0 to 1. */
  percent?: number;
  /** Set on the results of a pipe once its rule has reached `maxKeys`: they may be incomplete. */
  partial?: true;
}

export interface DetectorOptions<E = unknown> {
  onMatch(match: Match<E>): void;
  /** The bound on the state of each rule. Default 100 000. */
  maxKeys?: number;
  /** Milliseconds that events may wait to be put in order. Default 0. */
  maxLateness?: number;
  /** Milliseconds for which a source may be silent before its partial matches are given up. Default an hour. */
  maxSilence?: number;
  /** Default 1. */
  maxSamplesPerKey?: number;
  /** What `snapshot()` returned. */
  state?: string;
  /** The clock behind `now()`, in epoch milliseconds. Default `Date.now`. */
  now?: () => number;
}

export interface DetectorStats {
  events: number;
  matches: number;
  /** Partial matches, waiting events and other entries that the detector holds. */
  pending: number;
  /** Entries given up to stay within `maxKeys`. */
  evicted: number;
  /** Events that came more than `maxLateness` behind their source, or behind one that their key had taken. */
  late: number;
  /** Events with no readable timestamp. */
  untimed: number;
}

export interface Detector<E = unknown> {
  /** Synchronous. Never changes the event, and never throws because of it. */
  push(event: E): void;
  /** Every source has reached this time: expires partial matches and releases `![...]` matches. */
  advance(epochMs: number): void;
  /** This much real time has passed since the last call, and all input is read. Silent sources move on by it. */
  elapse(ms: number): void;
  /** No more input: flushes whatever waits. */
  end(): void;
  /** The input was cut off: as `end`, but drops the `![...]` matches whose windows are open, and gives their number. */
  stop(): number;
  snapshot(): string;
  stats(): DetectorStats;
  /** The ids of rules whose saved `state` was not resumed, because they changed or are gone. */
  readonly discardedRules: readonly string[];
}

export interface GeneratedModule {
  rules: readonly Rule[];
  createDetector<E>(options: DetectorOptions<E>): Detector<E>;
  /** Present only where no rule keeps state. */
  matches?(event: unknown): boolean;
}
