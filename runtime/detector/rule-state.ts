// The part of a detector that only rules with state need.
import type { Host, Machine, Visit } from "../state/machine.ts";
import type { Moment } from "../stream/clock.ts";
import { noTasks, type Task } from "../stream/lanes.ts";
import {
  createTimeline,
  type SavedTimeline,
  type TimeFields,
  type Timeline,
  type TimelineHost,
} from "../stream/timeline.ts";
import type { Match } from "../types.ts";
import { turnTo } from "../values/reader.ts";
import type { FindFits } from "./fits.ts";
import type { Program, Unit } from "./program.ts";

/** What the detector lends to the state of its rules. */
export interface StateHost extends TimelineHost, Pick<Host, "maxSamplesPerKey" | "emit" | "sortForSearch"> {
  program: Program;
  matchOf(rule: number, keys: unknown[], events: unknown[]): Match;
}

/** In format 1: one clock for all, the events that waited for it, and one that was too far ahead of it. */
type SavedTimeline1 = [clock: unknown, held: unknown[], suspect?: unknown];

export interface RuleTask extends Task {
  rule: number;
  event: unknown;
  visit: Visit;
}

/** Hands events to the timeline. */
export interface Admission {
  /** May leave out the stages that nothing can come of yet. */
  findFits?: FindFits;
  /** Takes the reader's event, which fits these stages of rules with state. */
  admit(fits: Unit[] | undefined): void;
  /** The rules have lost their state. */
  reset?(): void;
}

export interface AdmissionHost extends Pick<StateHost, "program" | "reader" | "stats">, Pick<RuleState, "machines"> {
  timeline: Timeline;
  tasksOf(fits: Unit[], source: string): RuleTask[];
}

export interface RuleState extends Admission {
  /** By rule; undefined for those with no state. */
  machines: (Machine | undefined)[];
  advance(epochMs: number): void;
  elapse(ms: number): void;
  /** Gives the number of windows that were dropped because the input was cut off. */
  end(isCutOff: boolean): number;
  size(): number;
  saveTimeline(): SavedTimeline;
  restoreTimeline(saved: SavedTimeline | SavedTimeline1, retest: () => Unit[] | undefined): void;
}

export type StartState = (host: StateHost) => RuleState;

export function stateTimedBy(fields: TimeFields, startAdmission?: (host: AdmissionHost) => Admission): StartState {
  return (host) => {
    const { program, reader, stats } = host;
    const timeline = createTimeline(fields, host);
    const machines: RuleState["machines"] = program.rules.map(() => undefined);
    const laneOf = (rule: number, key: string): string => `${key}\0${program.rules[rule]!.id}`;
    let isCuttingOff = false;
    let abandoned = 0;

    for (const [rule, , start] of program.stateful) {
      machines[rule] = start({
        ...host,
        timeline,
        match: (keys, events) => host.matchOf(rule, keys, events),
        evict: () => stats.evicted++,
        laneOf: (key) => laneOf(rule, key),
        abandonsWindow() {
          if (isCuttingOff) abandoned++;
          return isCuttingOff;
        },
      });
    }

    function apply(this: RuleTask, moment: Moment | null): void {
      if (reader.event !== this.event) turnTo(reader, this.event);
      machines[this.rule]!.take(this.visit, moment);
    }

    function taskOf(rule: number, visit: Visit): RuleTask {
      const lane = visit.lane ?? laneOf(rule, visit.key);
      return { lane, apply, rule, visit, event: reader.event, moment: null, order: 0, place: -1, queued: noTasks };
    }

    function tasksOf(fits: Unit[], source: string): RuleTask[] {
      const tasks: RuleTask[] = [];
      let stages: number[] = [];
      fits.forEach(([, rule, stage], index) => {
        stages.push(stage);
        if (index + 1 < fits.length && fits[index + 1]![1] === rule) return;
        const machine = machines[rule];
        const isIgnored = (stage: number): boolean => (machine!.ignoresUntil?.(stage) ?? 0) > stats.events;
        if (machine && !(timeline.isInStep() && stages.every(isIgnored))) {
          for (const visit of machine.visitsOf(stages, source)) tasks.push(taskOf(rule, visit));
        }
        stages = [];
      });
      return tasks;
    }

    const admission = startAdmission?.({ program, reader, stats, machines, timeline, tasksOf });
    return {
      machines,
      admit: (fits) => timeline.admit(fits, tasksOf),
      ...admission,
      advance: timeline.advance,
      elapse: timeline.elapse,
      end(isCutOff) {
        isCuttingOff = isCutOff;
        abandoned = 0;
        timeline.end();
        isCuttingOff = false;
        for (const machine of machines) machine?.end();
        admission?.reset?.();
        return abandoned;
      },
      size: () => machines.reduce((sum, machine) => sum + (machine?.size() ?? 0), timeline.size()),
      saveTimeline: timeline.save,
      restoreTimeline(saved, retest) {
        const held = Array.isArray(saved) && [...saved[1], saved[2]].map((event) => ({ event }));
        timeline.restore(held ? { held } : (saved as SavedTimeline), (source) => tasksOf(retest() ?? [], source));
      },
    };
  };
}
