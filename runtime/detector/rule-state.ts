// The part of a detector that only rules with state need.
import type { Ending, Host, Machine, Visit } from "../state/machine.ts";
import type { Task } from "../stream/held-events.ts";
import {
  createTimeline,
  type SavedTimeline,
  type TimeFields,
  type Timeline,
  type TimelineHost,
} from "../stream/timeline.ts";
import type { Match } from "../types.ts";
import { isArray } from "../values/fields.ts";
import { turnTo } from "../values/reader.ts";
import type { FindFits } from "./fits.ts";
import type { Program, Unit } from "./program.ts";

/** What the detector lends to the state of its rules. */
export interface StateHost extends Pick<Host, keyof TimelineHost | "options" | "emit"> {
  compiled: Program;
  matchOf(rule: number, keys: unknown[], events: unknown[]): Match;
}

/** In format 1: one clock for all, the events that waited for it, and one that was too far ahead of it. */
type SavedTimeline1 = [clock: unknown, held: unknown[], suspect?: unknown];

export interface RuleTask extends Task {
  ruleIndex: number;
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

export interface AdmissionHost extends StateHost, Pick<RuleState, "machines"> {
  timeline: Timeline;
  tasksOf(fits: Unit[], source: string): RuleTask[];
}

export interface RuleState extends Admission {
  /** By rule; undefined for those with no state. */
  machines: (Machine | undefined)[];
  timeline: Timeline;
  /** Gives the number of windows that were dropped because the input was cut off. */
  endInput(isCutOff: boolean): number;
  entryCount(): number;
  restoreTimeline(saved: SavedTimeline | SavedTimeline1, retest: FindFits): void;
}

export type StartState = (host: StateHost) => RuleState;

export function stateTimedBy(fields: TimeFields, startAdmission?: (host: AdmissionHost) => Admission): StartState {
  return (host) => {
    const { compiled, reader, totals } = host;
    const timeline = createTimeline(fields, host);
    const machines: RuleState["machines"] = compiled.ruleTable.map(() => undefined);
    const laneOf = (rule: number, key: string): string => `${key}\0${compiled.ruleTable[rule]!.id}`;
    const ending: Ending = { abandoned: null };

    for (const [rule, , start] of compiled.stateful) {
      machines[rule] = start({
        ...host,
        timeline,
        ending,
        matchOf: (keys, events) => host.matchOf(rule, keys, events),
        evict: () => totals.evicted++,
        laneOf: (key) => laneOf(rule, key),
      });
    }

    function tasksOf(fits: Unit[], source: string): RuleTask[] {
      const { event } = reader;
      const tasks: RuleTask[] = [];
      let stages: number[] = [];
      fits.forEach(([, rule, stage], index) => {
        stages.push(stage);
        if (fits[index + 1]?.[1] === rule) return;
        const machine = machines[rule];
        const isIgnored = (fitted: number): boolean => (machine!.ignoresUntil?.(fitted) ?? 0) > totals.events;
        const isWanted = machine && !(timeline.isInStep() && stages.every(isIgnored));
        for (const visit of isWanted ? machine.visitsOf(stages, source) : []) {
          const perform: Task["perform"] = (moment) => {
            if (reader.event !== event) turnTo(reader, event);
            machine!.take(visit, moment);
          };
          tasks.push({ lane: visit.lane ?? laneOf(rule, visit.key), perform, ruleIndex: rule, visit });
        }
        stages = [];
      });
      return tasks;
    }

    const state: RuleState = {
      machines,
      timeline,
      admit: (fits) => timeline.admit(fits, tasksOf),
      endInput(isCutOff) {
        ending.abandoned = isCutOff ? 0 : null;
        timeline.end();
        for (const machine of machines) machine?.end();
        state.reset?.();
        const abandoned = ending.abandoned ?? 0;
        ending.abandoned = null;
        return abandoned;
      },
      entryCount: () => machines.reduce((sum, machine) => sum + (machine?.entryCount() ?? 0), timeline.entryCount()),
      restoreTimeline(saved, retest) {
        const current = isArray(saved) ? { held: [...saved[1], saved[2]].map((event) => ({ event })) } : saved;
        timeline.restore(current, (source) => tasksOf(retest() ?? [], source));
      },
      ...startAdmission?.({ ...host, machines, timeline, tasksOf }),
    };
    return state;
  };
}
