export { search } from "./search/search.ts";
export type { EqlCount, EqlHit, EqlSearchResponse, EqlSequence, SearchOptions } from "./search/response.ts";
export type { Detector, DetectorOptions, DetectorStats, GeneratedModule, Match, Rule, RuleId } from "./types.ts";
