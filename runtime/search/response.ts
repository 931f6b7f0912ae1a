export interface EqlHit<E = unknown> {
  _index: string;
  _id: string;
  _source: E;
  /** Marks the place of a `![...]` stage. */
  missing?: true;
  /** From `unique_count`. */
  _count?: number;
  _percent?: number;
}

export interface EqlSequence<E = unknown> {
  join_keys?: unknown[];
  events: EqlHit<E>[];
  /** From `unique_count`. */
  _count?: number;
  _percent?: number;
}

export interface EqlCount {
  _count: number;
  _keys: unknown[];
  _percent: number;
}

export interface EqlSearchResponse<E = unknown> {
  /** True if a bound was reached, so that results may be missing. */
  is_partial: boolean;
  is_running: boolean;
  took: number;
  timed_out: boolean;
  hits: {
    total: { value: number; relation: "eq" };
    events?: EqlHit<E>[];
    sequences?: EqlSequence<E>[];
    counts?: EqlCount[];
  };
}

export interface SearchOptions {
  /** Default 10. */
  size?: number;
  /** Which end of the results `size` keeps. Default "tail". */
  resultPosition?: "head" | "tail";
  /** Default 1. */
  maxSamplesPerKey?: number;
}
