import type { SearchHooks } from "../state/machine.ts";
import type { Detector, DetectorOptions, Match, RuleId } from "../types.ts";
import { isEvent } from "../values/fields.ts";
import { attempt, createReader, type Reader, turnTo } from "../values/reader.ts";
import { flattenGraph, rebuildGraph } from "../values/graph.ts";
import { createOutbox } from "./outbox.ts";
import type { Selector } from "../select/selector.ts";
import type { Program, Unit } from "./program.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";

type SavedPack = [machines: never[], outbox: Match[], timeline?: never];

/** An option that only the commands give, to learn which events rules with state want. @stable */
export interface Diversion {
  /** Is given the stages that an event fits, in the place of the rules' state. */
  divert?(fits: Unit[] | undefined): void;
}

const holdsEvent = (reader: Reader): boolean => isEvent(reader.event);

export function packDetector<E>(program: Program, options: DetectorOptions<E>): Detector<E> {
  const { rules, units, stateful } = program;
  const { maxKeys = 100_000, maxSamplesPerKey = 1, maxLateness = 0, maxSilence = 3_600_000 } = options;
  if (!(maxKeys >= 1 && maxSamplesPerKey >= 1 && maxLateness >= 0 && maxSilence >= 0)) {
    throw new RangeError("maxKeys and maxSamplesPerKey must be 1 or more, maxLateness and maxSilence 0 or more");
  }
  const [stats, savedRules, graph] = startingState(options);
  const reader = createReader(program.layout, options.now);
  const select = program.createSelector?.();
  const candidates = Int32Array.from(units.keys());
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

  /** Emits the matches of rules without state, and returns the stages of the others that the event fits. */
  function test(isReplay: boolean): Unit[] | undefined {
    let fits: Unit[] | undefined;
    const count = select ? (attempt(select, reader, candidates) ?? 0) : units.length;
    for (let index = 0; index < count; index++) {
      const unit = units[candidates[index]!]!;
      const { 0: holds, 1: rule, 2: stage } = unit;
      const machine = machines[rule];
      const maySkip = machine && !isReplay && !divert && fits?.[fits.length - 1]![1] !== rule;
      if ((maySkip && state!.skips(candidates[index]!, rule, stage)) || !attempt(holds, reader)) continue;
      if (!machine) {
        if (!isReplay) emit(matchOf(rule, [], [reader.event]));
      } else if (fits) {
        fits.push(unit);
      } else {
        fits = [unit];
      }
    }
    return fits;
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
  if (savedTimeline) state?.restoreTimeline(savedTimeline, () => test(true));

  const currentStats: Detector["stats"] = () => ({ ...stats, pending: state?.size() ?? 0 });

  function finish(isCutOff: boolean): number {
    const abandoned = state?.end(isCutOff) ?? 0;
    deliver();
    return abandoned;
  }

  return {
    push(event) {
      stats.events++;
      turnTo(reader, event);
      if (attempt(holdsEvent, reader)) {
        const fits = test(false);
        (divert ?? state?.admit)?.(fits);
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
export function packMatcher({ units, layout, createSelector }: Program): (event: unknown) => boolean {
  const reader = createReader(layout);
  let select: Selector | undefined;
  const candidates = Int32Array.from(units.keys());
  return (event) => {
    select ??= createSelector?.();
    turnTo(reader, event);
    const count = !attempt(holdsEvent, reader) ? 0 : select ? (attempt(select, reader, candidates) ?? 0) : units.length;
    for (let index = 0; index < count; index++) if (attempt(units[candidates[index]!]![0], reader)) return true;
    return false;
  };
}
