import type { SearchHooks } from "../state/machine.ts";
import type { Detector, DetectorOptions, Match, RuleId } from "../types.ts";
import { createReader, readEvent } from "../values/reader.ts";
import { flattenGraph, rebuildGraph } from "../values/graph.ts";
import { createOutbox } from "./outbox.ts";
import type { FindFits } from "./fits.ts";
import type { Program, Unit } from "./program.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";

type SavedPack = [machines: never[], outbox: Match[], timeline?: never];

/** An option that only the commands give, to learn which events rules with state want. @stable */
export interface Diversion {
  /** Is given the stages that an event fits, in the place of the rules' state. */
  divert?(fits: Unit[] | undefined): void;
}

export function packDetector<E>(program: Program, options: DetectorOptions<E>): Detector<E> {
  const { rules, stateful } = program;
  const { maxKeys = 100_000, maxSamplesPerKey = 1, maxLateness = 0, maxSilence = 3_600_000 } = options;
  if (!(maxKeys >= 1 && maxSamplesPerKey >= 1 && maxLateness >= 0 && maxSilence >= 0)) {
    throw new RangeError("maxKeys and maxSamplesPerKey must be 1 or more, maxLateness and maxSilence 0 or more");
  }
  const [stats, savedRules, graph] = startingState(options);
  const reader = createReader(program.layout, options.now);
  const findAllFits = program.startTests(program, reader);
  const outbox = createOutbox(options);
  const { deliver } = outbox;

  const matchOf = (rule: number, keys: unknown[], events: unknown[]): Match => ({
    rule: rules[rule]!.id as RuleId,
    kind: rules[rule]!.kind,
    keys,
    events,
  });

  function emit(match: Match): void {
    stats.matches++;
    outbox.matches.push(match);
  }

  const { sortForSearch, divert } = options as SearchHooks & Diversion;
  const limits = { maxKeys, maxSamplesPerKey, maxLateness, maxSilence };
  const state = program.startState?.({ ...limits, program, reader, stats, matchOf, emit, sortForSearch });
  const machines = state?.machines ?? rules.map(() => undefined);

  const findFits = (!divert && state?.findFits) || findAllFits;

  /** Emits the matches of rules without state, and gives the stages of the others. */
  function emitStateless(fits: Unit[]): Unit[] | undefined {
    for (const [, rule] of fits) if (!machines[rule]) emit(matchOf(rule, [], [reader.event]));
    const ofState = fits.filter(([, rule]) => machines[rule]);
    return ofState.length > 0 ? ofState : undefined;
  }

  const [savedMachines, savedOutbox, savedTimeline] = (graph ? rebuildGraph(graph) : [[], []]) as SavedPack;
  const unclaimed = new Map(savedRules.map(([id], index) => [id, index]));
  for (const [rule, fingerprint] of stateful) {
    const index = unclaimed.get(rules[rule]!.id) ?? -1;
    if (savedRules[index]?.[1] !== fingerprint) continue;
    machines[rule]!.restore(savedMachines[index] as never);
    unclaimed.delete(rules[rule]!.id);
  }
  outbox.matches = savedOutbox.concat(outbox.matches);
  if (savedTimeline) state?.restoreTimeline(savedTimeline, findAllFits);

  const currentStats: Detector["stats"] = () => ({ ...stats, pending: state?.size() ?? 0 });

  function finish(isCutOff: boolean): number {
    const abandoned = state?.end(isCutOff) ?? 0;
    deliver();
    return abandoned;
  }

  return {
    push(event) {
      stats.events++;
      if (readEvent(reader, event)) {
        const fits = findFits();
        const ofState = fits && emitStateless(fits);
        (divert ?? state?.admit)?.(ofState);
      } else if (state) {
        stats.untimed++;
      }
      deliver();
    },
    advance(epochMs) {
      if (!(epochMs > -Infinity)) throw new TypeError("advance() needs epoch milliseconds");
      state?.advance(epochMs);
      deliver();
    },
    elapse(ms) {
      if (!(Number.isFinite(ms) && ms >= 0)) throw new TypeError("elapse() needs milliseconds, 0 or more");
      state?.elapse(ms);
      deliver();
    },
    end: () => void finish(false),
    stop: () => finish(true),
    snapshot: () =>
      sealSnapshot([
        currentStats(),
        stateful.map(([rule, fingerprint]) => [rules[rule]!.id, fingerprint]),
        flattenGraph([
          stateful.map(([rule]) => machines[rule]!.save()),
          outbox.matches.slice(outbox.delivered),
          state?.saveTimeline(),
        ]),
      ]),
    stats: currentStats,
    discardedRules: [...unclaimed.keys()],
  };
}

/** `matches` of a module with several rules, none of which keeps state. */
export function packMatcher(program: Program): (event: unknown) => boolean {
  const reader = createReader(program.layout);
  let findFits: FindFits | undefined;
  return (event) => {
    findFits ??= program.startTests(program, reader);
    return readEvent(reader, event) && !!findFits();
  };
}
