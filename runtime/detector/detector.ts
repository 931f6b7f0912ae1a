// What the detectors of a pack and of one rule with state have in common: options, counts, snapshots and the end.
import type { Host, KeptState } from "../state/machine.ts";
import type { Timeline, TimelineHost } from "../stream/timeline.ts";
import type { Detector, DetectorOptions, Match } from "../types.ts";
import { flattenGraph, rebuildGraph } from "../values/graph.ts";
import { type CreateReader, readEvent } from "../values/reader.ts";
import { createOutbox } from "./outbox.ts";
import type { Unit } from "./program.ts";
import { sealSnapshot, startingState } from "./snapshot.ts";

/** By rule index: what gives the join keys of the event in hand, for some of its stages. @stable */
export type VisitsOfRule = (rule: number) => (stages: number[], source: string) => { key: string }[];

/**
 * An option that only the commands give, to learn which events rules with state want. They push one object again and
 * again with other values in it, so nothing may be remembered by an event's identity. @stable
 */
export interface Diversion {
  /** Is given the stages that an event fits, in the place of the rules' state. A lone rule gives their numbers. */
  divert?(fits: Unit[] | number[] | undefined, visitsOf: VisitsOfRule): void;
}

/** What a detector lends to all its rules. */
export interface DetectorHost extends Pick<Host, keyof TimelineHost | "emit" | "evict" | "ending"> {
  options: Host["options"] & Diversion;
}

/** The rules of one detector. */
export interface RunningRules {
  /** Takes the reader's event, which has been read. */
  takeEvent(): void;
  withState: [id: string, fingerprint: string, state: KeptState][];
  /** Only where a rule keeps state. */
  timeline?: Timeline;
  /** The rules have lost their state. */
  reset?(): void;
}

type SavedState = [machines: never[], outbox: Match[], timeline?: never];

export function detectorOf<E>(
  options: DetectorOptions<E>,
  createReader: CreateReader,
  startRules: (host: DetectorHost) => RunningRules,
): Detector<E> {
  const { maxKeys: capacity = 100_000, maxLateness: lateness = 0, maxSilence: patience = 3_600_000 } = options;
  if (!(capacity >= 1 && (options.maxSamplesPerKey ?? 1) >= 1 && lateness >= 0 && patience >= 0)) {
    throw new RangeError("maxKeys and maxSamplesPerKey must be 1 or more, maxLateness and maxSilence 0 or more");
  }
  const [totals, savedRules, graph] = startingState(options);
  const reader = createReader(options.now);
  const outbox = createOutbox(options);
  const { deliver } = outbox;
  const ending: Host["ending"] = { abandoned: null };

  function emit(match: Match): void {
    totals.matches++;
    outbox.queued.push(match);
  }

  function evict(): void {
    // The detector that a diverted event goes on to does the counting.
    if (!(options as Diversion).divert) totals.evicted++;
  }

  const host = { capacity, lateness, patience, options, reader, totals, ending, emit, evict };
  const { takeEvent, withState, timeline, reset } = startRules(host);

  const [savedMachines, savedOutbox, savedTimeline] = (graph ? rebuildGraph(graph) : [[], []]) as SavedState;
  const unclaimed = new Map(savedRules.map(([id], index) => [id, index]));
  for (const [id, fingerprint, machine] of withState) {
    const index = unclaimed.get(id) ?? -1;
    if (savedRules[index]?.[1] !== fingerprint) continue;
    machine.restore(savedMachines[index] as never);
    unclaimed.delete(id);
  }
  outbox.queued = savedOutbox.concat(outbox.queued);
  if (savedTimeline) timeline?.restore(savedTimeline);

  const stats: Detector["stats"] = () => ({
    ...totals,
    pending: withState.reduce((sum, [, , machine]) => sum + machine.entryCount(), timeline?.entryCount() ?? 0),
  });

  /** Gives the number of windows that were dropped because the input was cut off. */
  function finish(isCutOff: boolean): number {
    ending.abandoned = isCutOff ? 0 : null;
    timeline?.end();
    for (const [, , machine] of withState) machine.end();
    reset?.();
    const abandoned = ending.abandoned ?? 0;
    ending.abandoned = null;
    deliver();
    return abandoned;
  }

  return {
    push(event) {
      totals.events++;
      if (readEvent(reader, event)) takeEvent();
      else if (timeline) totals.untimed++;
      deliver();
    },
    advance(epochMs) {
      if (!(epochMs > -Infinity)) throw new TypeError("advance() needs epoch milliseconds");
      timeline?.advanceTo(epochMs);
      deliver();
    },
    elapse(ms) {
      if (!(Number.isFinite(ms) && ms >= 0)) throw new TypeError("elapse() needs milliseconds, 0 or more");
      timeline?.letElapse(ms);
      deliver();
    },
    end: () => void finish(false),
    stop: () => finish(true),
    snapshot: () =>
      sealSnapshot([
        stats(),
        withState.map(([id, fingerprint]) => [id, fingerprint]),
        flattenGraph([
          withState.map(([, , machine]) => machine.save()),
          outbox.queued.slice(outbox.delivered),
          timeline?.save(),
        ]),
      ]),
    stats,
    discardedRules: [...unclaimed.keys()],
  };
}
