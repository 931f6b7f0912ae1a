// The part of a pack's detector that only rules with state need.
import { nothing } from "../collections/nothing.ts";
import type { KeptState, Machine, Visit } from "../state/machine.ts";
import { createTimeline, type TimeFields, type Timeline } from "../stream/timeline.ts";
import type { DetectorHost, RunningRules } from "./detector.ts";
import type { FindFits } from "./fits.ts";
import type { Program, Unit } from "./program.ts";
import { hostOfRule } from "./rule-host.ts";

export interface RuleTask {
  ruleIndex: number;
  visit: Visit;
}

/** Hands events to the timeline. */
export interface Admission extends Pick<RunningRules, "reset"> {
  /** May leave out the stages that nothing can come of yet. */
  findFits?: FindFits;
  /** Takes the reader's event, which fits these stages of rules with state. */
  admit(fits: Unit[] | undefined): void;
}

export interface AdmissionHost extends DetectorHost, Pick<RuleState, "machineOf" | "timeline"> {
  tasksOf(fits: Unit[], source: string): RuleTask[];
}

export interface RuleState extends Admission, Pick<RunningRules, "withState"> {
  /** Null for a rule with no state. */
  machineOf(rule: number): Machine | null;
  timeline: Timeline;
}

export type StartState = (host: DetectorHost, program: Program) => RuleState;

export function stateTimedBy(
  fields: TimeFields,
  startAdmission?: (host: AdmissionHost, program: Program) => Admission,
): StartState {
  return (host, program) => {
    const { reader, totals } = host;
    let findAllFits: FindFits | undefined;
    const timeline = createTimeline(fields, host, {
      laneOfTask: ({ ruleIndex, visit }: RuleTask) => visit.lane ?? laneNamers[ruleIndex]!(visit.key),
      perform: ({ ruleIndex, visit }: RuleTask, moment) => machineOf(ruleIndex)!.take(visit, moment),
      retest: (source) => tasksOf((findAllFits ??= program.startTests(program, reader))() ?? [], source),
    });
    /** By rule. Many rules of a pack never meet an event of their kind, so a machine is undefined until it is needed. */
    const machines: (Machine | null | undefined)[] = program.ruleTable.map(() => null);
    const laneNamers: ((key: string) => string)[] = [];
    const starters = new Map(program.stateful.map(({ 0: rule, 2: start }) => [rule, start]));

    function startMachine(rule: number): Machine {
      const ruleHost = hostOfRule(host, timeline, program.ruleTable[rule]!);
      laneNamers[rule] = ruleHost.laneOf;
      return (machines[rule] = starters.get(rule)!(ruleHost));
    }

    function machineOf(rule: number): Machine | null {
      const machine = machines[rule];
      return machine === undefined ? startMachine(rule) : machine;
    }

    const withState = program.stateful.map(({ 0: rule, 1: fingerprint }): RuleState["withState"][number] => {
      machines[rule] = undefined;
      const kept: KeptState = {
        entryCount: () => machines[rule]?.entryCount() ?? 0,
        end: () => machineOf(rule)!.end(),
        save: () => machineOf(rule)!.save(),
        restore: (saved) => machineOf(rule)!.restore(saved),
      };
      return [program.ruleTable[rule]!.id, fingerprint, kept];
    });
    // The last may be the tree of processes, which other rules expect to be there.
    machineOf(program.ruleTable.length - 1);

    function tasksOf(fits: Unit[], source: string): RuleTask[] {
      const tasks: RuleTask[] = [];
      for (let start = 0, end = 0; start < fits.length; start = end) {
        const { 1: ruleIndex, 2: firstStage } = fits[end++]!;
        const stages = [firstStage];
        while (end < fits.length && fits[end]![1] === ruleIndex) stages.push(fits[end++]![2]);
        const machine = machineOf(ruleIndex);
        if (!machine) continue;
        let isWanted = !timeline.isInStep();
        for (const stage of stages) isWanted ||= (machine.ignoresUntil?.(stage) ?? 0) <= totals.events;
        for (const visit of isWanted ? machine.visitsOf(stages, source) : nothing) tasks.push({ ruleIndex, visit });
      }
      return tasks;
    }

    return {
      machineOf,
      timeline,
      withState,
      admit: (fits) => timeline.admit(fits, tasksOf),
      ...startAdmission?.({ machineOf, timeline, tasksOf, ...host }, program),
    };
  };
}
