import type { DetectorOptions, GeneratedModule, Match } from "../types.ts";
import { comparePositions, descriptionOf, type Position, positionOf } from "./order.ts";
import type { EqlHit, EqlSearchResponse, SearchOptions } from "./response.ts";
import { compareResults, createResultList, keepEnd, type Result } from "./results.ts";

/** What the server adds to a search. */
export interface SearchExtras<E> {
  maxKeys?: number;
  now?: number;
  /** Events come in order, and each with `advance`, so none need be held. */
  isSorted?: boolean;
  /** Passes over results for which this is false, before `size` applies. */
  keeps?(result: Result): boolean;
  hitOf?(event: E, arrival: number): EqlHit<E>;
}

export interface Search<E> {
  /** `arrival` orders the events of one time. By default it counts them. */
  push(event: E, arrival?: number): void;
  advance(epochMs: number): void;
  finish(): { response: EqlSearchResponse<E>; results: Result[] };
}

function checkSearchOptions({ size = 0, resultPosition = "tail" }: SearchOptions): void {
  if (!(size >= 0 && Math.floor(size) === size)) throw new RangeError("size must be a whole number, 0 or more");
  if (resultPosition !== "head" && resultPosition !== "tail") {
    throw new RangeError('resultPosition must be "head" or "tail"');
  }
}

/** Takes events one at a time, and holds only those that can still be part of the answer. */
export function startSearch<E>(
  module: GeneratedModule,
  options: SearchOptions,
  extras: SearchExtras<E> = {},
): Search<E> {
  checkSearchOptions(options);
  const { size = 10, resultPosition = "tail", maxSamplesPerKey } = options;
  const startedAt = Date.now();
  const { maxKeys = Infinity, now = startedAt, keeps } = extras;
  const { hitOf = (event: E, arrival: number) => ({ _index: "", _id: `${arrival}`, _source: event }) } = extras;
  const description = descriptionOf(module);
  const lists = new Map(
    module.rules.map((rule, index) => [
      rule.id,
      createResultList(rule, description.pipes?.[index], size, resultPosition),
    ]),
  );
  // A module without state matches only the event in hand, so its events need not be numbered.
  const arrivals = module.matches ? null : new WeakMap<object, number>();
  const arrivalsOfMatches = new WeakMap<Match, number[]>();
  let pushed = 0;

  function resultOf(match: Match): Result {
    const numbers = match.events.map((event) => (event === null ? -1 : (arrivals?.get(event as object) ?? pushed)));
    arrivalsOfMatches.set(match, numbers);
    let position: Position = { time: null, tiebreaker: null, arrival: -1 };
    match.events.forEach((event, index) => {
      const next = event === null ? position : positionOf(description, event, numbers[index]!);
      if (comparePositions(next, position) > 0) position = next;
    });
    return { match, position };
  }

  function onMatch(match: Match): void {
    const result = resultOf(match);
    if (!keeps || keeps(result)) lists.get(match.rule)!.add(result);
  }

  // Single events leave the detector in order already.
  const sortForSearch = (matches: Match[]): Match[] =>
    matches[0]?.kind === "event"
      ? matches
      : matches
          .map(resultOf)
          .sort(compareResults)
          .map(({ match }) => match);

  const maxLateness = extras.isSorted ? 0 : Infinity;
  const settings = { onMatch, maxKeys, maxSamplesPerKey, maxLateness, now: () => now, sortForSearch };
  const detector = module.createDetector(settings as DetectorOptions<E>);

  function hitsOf(results: Result[]): EqlSearchResponse<E>["hits"] {
    const hits: EqlSearchResponse<E>["hits"] = { total: { value: results.length, relation: "eq" } };
    module.rules.forEach(({ kind }, index) => {
      if (description.pipes?.[index] === "counts") hits.counts = [];
      else if (kind === "event") hits.events = [];
      else hits.sequences = [];
    });
    for (const { match } of results) {
      const { kind, keys, count, percent } = match;
      const tally = count === undefined ? {} : { _count: count, _percent: percent! };
      const events = match.events.map((event, index) =>
        event === null
          ? { _index: "", _id: "", _source: {} as E, missing: true as const }
          : hitOf(event as E, arrivalsOfMatches.get(match)![index]!),
      );
      if (kind === "count") hits.counts!.push({ _count: count!, _keys: keys, _percent: percent! });
      else if (kind === "event") hits.events!.push({ ...events[0]!, ...tally });
      else hits.sequences!.push({ ...(keys.length > 0 && { join_keys: keys }), events, ...tally });
    }
    return hits;
  }

  return {
    advance: detector.advance,
    push(event, arrival = pushed + 1) {
      pushed = arrival;
      if (typeof event === "object" && event !== null) arrivals?.set(event, pushed);
      detector.push(event);
    },
    finish() {
      detector.end();
      let results = [...lists.values()].flatMap((list) => list.finish());
      // Rules with pipes have an order of their own, so then each rule's results stay together, and have their own size.
      if (lists.size > 1 && !description.pipes) results = keepEnd(results.sort(compareResults), resultPosition, size);
      const { evicted, late } = detector.stats();
      const took = Date.now() - startedAt;
      const hits = hitsOf(results);
      return { response: { is_partial: evicted + late > 0, is_running: false, took, timed_out: false, hits }, results };
    },
  };
}

/** Runs a module over events in any order, and answers as Elasticsearch's `_eql/search` does. */
export function search<E>(
  module: GeneratedModule,
  events: Iterable<E>,
  options: SearchOptions = {},
): EqlSearchResponse<E> {
  const running = startSearch<E>(module, options);
  for (const event of events) running.push(event);
  return running.finish().response;
}
