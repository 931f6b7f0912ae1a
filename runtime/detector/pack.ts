import type { Detector, DetectorOptions, Match, RuleId } from "../types.ts";
import { readEvent } from "../values/reader.ts";
import { flattenGraph, rebuildGraph } from "../values/graph.ts";
import { createOutbox } from "./outbox.ts";
import type { FindFits } from "./fits.ts";
import type { Program, Unit } from "./program.ts";
import type { RuleState, StateHost } from "./rule-state.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";

type SavedPack = [machines: never[], outbox: Match[], timeline?: never];

/** An option that only the commands give, to learn which events rules with state want. @stable */
export interface Diversion {
  /** Is given the stages that an event fits, in the place of the rules' state. */
  divert?(fits: Unit[] | undefined): void;
}

/** Emits the matches of rules without state, and gives the stages of the others. */
export function emitStateless(host: StateHost, state: RuleState | undefined, fits: Unit[]): Unit[] | undefined {
  for (const [, rule] of fits) if (!state?.machines[rule]) host.emit(host.matchOf(rule, [], [host.reader.event]));
  const ofState = fits.filter(([, rule]) => state?.machines[rule]);
  return ofState.length > 0 ? ofState : undefined;
}

export function packDetector<E>(program: Program, options: DetectorOptions<E>): Detector<E> {
  const { ruleTable: rules, stateful } = program;
  const { maxKeys: capacity = 100_000, maxLateness: lateness = 0, maxSilence: patience = 3_600_000 } = options;
  if (!(capacity >= 1 && (options.maxSamplesPerKey ?? 1) >= 1 && lateness >= 0 && patience >= 0)) {
    throw new RangeError("maxKeys and maxSamplesPerKey must be 1 or more, maxLateness and maxSilence 0 or more");
  }
  const [stats, savedRules, graph] = startingState(options);
  const reader = program.createReader(options.now);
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
    outbox.queued.push(match);
  }

  const { divert } = options as Diversion;
  const host = { capacity, lateness, patience, options, compiled: program, reader, totals: stats, matchOf, emit };
  const state = program.startState?.(host);

  const findFits = (!divert && state?.findFits) || findAllFits;

  const [savedMachines, savedOutbox, savedTimeline] = (graph ? rebuildGraph(graph) : [[], []]) as SavedPack;
  const unclaimed = new Map(savedRules.map(([id], index) => [id, index]));
  for (const [rule, fingerprint] of stateful) {
    const index = unclaimed.get(rules[rule]!.id) ?? -1;
    if (savedRules[index]?.[1] !== fingerprint) continue;
    state!.machines[rule]!.restore(savedMachines[index] as never);
    unclaimed.delete(rules[rule]!.id);
  }
  outbox.queued = savedOutbox.concat(outbox.queued);
  if (savedTimeline) state?.restoreTimeline(savedTimeline, findAllFits);

  const currentStats: Detector["stats"] = () => ({ ...stats, pending: state?.entryCount() ?? 0 });

  function finish(isCutOff: boolean): number {
    const abandoned = state?.endInput(isCutOff) ?? 0;
    deliver();
    return abandoned;
  }

  return {
    push(event) {
      stats.events++;
      if (readEvent(reader, event)) {
        const fits = findFits();
        const ofState = fits && program.emitStateless ? program.emitStateless(host, state, fits) : fits;
        (divert ?? state?.admit)?.(ofState);
      } else if (state) {
        stats.untimed++;
      }
      deliver();
    },
    advance(epochMs) {
      if (!(epochMs > -Infinity)) throw new TypeError("advance() needs epoch milliseconds");
      state?.timeline.advanceTo(epochMs);
      deliver();
    },
    elapse(ms) {
      if (!(Number.isFinite(ms) && ms >= 0)) throw new TypeError("elapse() needs milliseconds, 0 or more");
      state?.timeline.letElapse(ms);
      deliver();
    },
    end: () => void finish(false),
    stop: () => finish(true),
    snapshot: () =>
      sealSnapshot([
        currentStats(),
        stateful.map(([rule, fingerprint]) => [rules[rule]!.id, fingerprint]),
        flattenGraph([
          stateful.map(([rule]) => state!.machines[rule]!.save()),
          outbox.queued.slice(outbox.delivered),
          state?.timeline.save(),
        ]),
      ]),
    stats: currentStats,
    discardedRules: [...unclaimed.keys()],
  };
}

/** `matches` of a module with several rules, none of which keeps state. */
export function packMatcher(program: Program): (event: unknown) => boolean {
  const reader = program.createReader();
  let findFits: FindFits | undefined;
  return (event) => {
    findFits ??= program.startTests(program, reader);
    return readEvent(reader, event) && !!findFits();
  };
}
