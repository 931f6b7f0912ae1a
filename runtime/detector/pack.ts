import type { Host, Machine } from "../state/machine.ts";
import type { Instant } from "../time/instant.ts";
import type { Detector, DetectorOptions, Match } from "../types.ts";
import { isEvent } from "../values/fields.ts";
import { attempt, createReader, type Reader, turnTo } from "../values/reader.ts";
import { flattenGraph, rebuildGraph } from "./graph.ts";
import type { Program, Selector, Unit } from "./program.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";
import type { SavedTimeline } from "./timeline.ts";

type SavedPack = [machines: never[], outbox: Match[], timeline: SavedTimeline | null];

const holdsEvent = (reader: Reader): boolean => isEvent(reader.event);

export function packDetector<E>(program: Program, options: DetectorOptions<E>): Detector<E> {
  const { rules, units, stateful } = program;
  const { maxKeys = 100_000, maxSamplesPerKey = 1, maxLateness = 0 } = options;
  if (!(maxKeys >= 1 && maxSamplesPerKey >= 1 && maxLateness >= 0)) {
    throw new RangeError("maxKeys and maxSamplesPerKey must be 1 or more, maxLateness 0 or more");
  }
  const [stats, savedRules, graph] = startingState(options);
  const reader = createReader(program.slots, options.now);
  const select = program.createSelector?.();
  const candidates = Int32Array.from(units.keys());
  const machines: (Machine | undefined)[] = rules.map(() => undefined);
  const timeline = program.timeline?.(reader, stats, maxLateness, maxKeys, apply);
  // Matches wait here until the state is whole again, because onMatch may throw, push or take a snapshot.
  let outbox: Match[] = [];
  let delivered = 0;

  const matchOf = (rule: number, keys: unknown[], events: unknown[]): Match => ({
    rule: rules[rule].id,
    kind: rules[rule].kind,
    keys,
    events,
  });

  function emit(match: Match): void {
    stats.matches++;
    outbox.push(match);
  }

  function deliver(): void {
    if (delivered > 0 || outbox.length === 0) return;
    const errors = [];
    while (delivered < outbox.length) {
      try {
        options.onMatch(outbox[delivered++] as Match<E>);
      } catch (error) {
        errors.push(error);
      }
    }
    outbox = [];
    delivered = 0;
    if (errors.length > 0) throw errors[0];
  }

  /** Emits the matches of rules without state, and returns the stages of the others that the event fits. */
  function test(isImmediate: boolean, isReplay?: boolean): Unit[] | undefined {
    let fits: Unit[] | undefined;
    const count = select ? select(reader, candidates) : units.length;
    for (let index = 0; index < count; index++) {
      const unit = units[candidates[index]];
      const machine = machines[unit[1]];
      if ((isImmediate && machine?.ignores?.(unit[2])) || !attempt(unit[0], reader)) continue;
      // Pushing onto an empty array would reserve room for many.
      if (machine && !fits?.push(unit)) fits = [unit];
      else if (!machine && !isReplay) emit(matchOf(unit[1], [], [reader.event]));
    }
    return fits;
  }

  function apply(fits: Unit[], time: Instant | null): void {
    for (let index = 0; index < fits.length;) {
      const rule = fits[index][1];
      const stages = [fits[index++][2]];
      while (index < fits.length && fits[index][1] === rule) stages.push(fits[index++][2]);
      machines[rule]!.accept(stages, time);
    }
  }

  const [savedMachines, savedOutbox, savedTimeline] = (graph ? rebuildGraph(graph) : [[], []]) as SavedPack;
  const unclaimed = new Map(savedRules.map(([id], index) => [id, index]));
  for (const [rule, fingerprint, start] of stateful) {
    const machine = (machines[rule] = start({
      reader,
      maxKeys,
      maxSamplesPerKey,
      match: (keys, events) => matchOf(rule, keys, events),
      emit,
      evict: () => stats.evicted++,
      wakeAfter: (deadline, wake) => timeline!.wakeAfter(deadline, rule, wake),
      sortForSearch: (options as Partial<Host>).sortForSearch,
    }));
    const index = unclaimed.get(rules[rule].id) ?? -1;
    if (savedRules[index]?.[1] !== fingerprint) continue;
    machine.restore(savedMachines[index]);
    unclaimed.delete(rules[rule].id);
  }
  outbox = savedOutbox;
  if (savedTimeline) timeline?.restore(savedTimeline, () => test(false, true));

  const currentStats: Detector["stats"] = () => ({
    ...stats,
    pending: machines.reduce((sum, machine) => sum + (machine?.size() ?? 0), timeline?.size() ?? 0),
  });

  return {
    push(event) {
      stats.events++;
      turnTo(reader, event);
      if (attempt(holdsEvent, reader)) {
        const fits = test(!!timeline?.observe());
        timeline?.admit(fits);
      } else if (timeline) {
        stats.untimed++;
      }
      deliver();
    },
    advance(epochMs) {
      if (!(epochMs > -Infinity)) throw new TypeError("advance() needs epoch milliseconds");
      timeline?.advance(epochMs);
      deliver();
    },
    end() {
      timeline?.end();
      for (const machine of machines) machine?.end();
      deliver();
    },
    snapshot: () =>
      sealSnapshot([
        currentStats(),
        stateful.map(([rule, fingerprint]) => [rules[rule].id, fingerprint]),
        flattenGraph([stateful.map(([rule]) => machines[rule]!.save()), outbox.slice(delivered), timeline?.save()]),
      ]),
    stats: currentStats,
    discardedRules: [...unclaimed.keys()],
  };
}

/** `matches` of a module with several rules, none of which keeps state. */
export function packMatcher({ units, slots, createSelector }: Program): (event: unknown) => boolean {
  const reader = createReader(slots);
  let select: Selector | undefined;
  const candidates = Int32Array.from(units.keys());
  return (event) => {
    select ??= createSelector?.();
    turnTo(reader, event);
    const count = !attempt(holdsEvent, reader) ? 0 : select ? select(reader, candidates) : units.length;
    for (let index = 0; index < count; index++) if (attempt(units[candidates[index]][0], reader)) return true;
    return false;
  };
}
