// While events wait for their order, one that fits only a later stage may yet be needed: a first stage can still arrive
// before it. Nearly always none does. So a pack holds such an event untested, and comes back to it when a rule starts.
import { type HeldEvent, isHeld } from "../stream/held-events.ts";
import { attempt, turnTo } from "../values/reader.ts";
import type { Unit } from "./program.ts";
import type { Admission, AdmissionHost, RuleTask } from "./rule-state.ts";

/** Held events, among which those that have been let go are cleared out as the list grows. */
interface HeldList {
  entries: HeldEvent[];
  lengthToClear: number;
}

const leastLengthToClear = 32;

const createHeldList = (): HeldList => ({ entries: [], lengthToClear: leastLengthToClear });

function addToHeldList(list: HeldList, entry: HeldEvent): void {
  if (list.entries.push(entry) < list.lengthToClear) return;
  list.entries = list.entries.filter(isHeld);
  list.lengthToClear = list.entries.length * 2 + leastLengthToClear;
}

function holdsAny({ entries }: HeldList): boolean {
  while (entries.length > 0 && !isHeld(entries[entries.length - 1]!)) entries.pop();
  return entries.length > 0;
}

export function deferLaterStages({ program, reader, machines, timeline, tasksOf }: AdmissionHost): Admission {
  const { units, rules } = program;
  /** By rule: the held events that fit its first stage. */
  const starts = machines.map((machine) => machine && createHeldList());
  /** By unit: the held events that it has not been tested on. */
  const untested = units.map(([, rule]) => machines[rule] && createHeldList());
  const unitsOfRule = rules.map((): number[] => []);
  units.forEach(([, rule], unit) => unitsOfRule[rule]!.push(unit));
  /** The units that are put off for the event in hand. */
  const putOff = new Int32Array(units.length);
  let putOffCount = 0;

  const byUnit = (left: RuleTask, right: RuleTask): number =>
    unitsOfRule[left.rule]![0]! - unitsOfRule[right.rule]![0]!;

  function testUntested(rule: number): void {
    if (holdsAny(starts[rule]!)) return;
    const unitsOfEntry = new Map<HeldEvent, Unit[]>();
    for (const unit of unitsOfRule[rule]!) {
      for (const entry of untested[unit]!.entries.splice(0).filter(isHeld)) {
        unitsOfEntry.set(entry, [...(unitsOfEntry.get(entry) ?? []), units[unit]!]);
      }
    }
    for (const [entry, candidates] of unitsOfEntry) {
      turnTo(reader, entry.event);
      const fits = candidates.filter(([holds]) => attempt(holds, reader));
      timeline.addTasks(entry, tasksOf(fits, entry.moment.clock.source));
      (entry.tasks as RuleTask[]).sort(byUnit);
    }
  }

  timeline.onHold = (entry) => {
    while (putOffCount > 0) addToHeldList(untested[putOff[--putOffCount]!]!, entry);
    for (const { rule, visit } of entry.tasks as RuleTask[]) {
      if (!visit.stages.includes(machines[rule]!.startStage!)) continue;
      testUntested(rule);
      addToHeldList(starts[rule]!, entry);
    }
  };

  return {
    skips(unit, rule, stage) {
      if (timeline.isInStep()) return !!machines[rule]!.ignores?.(stage);
      if (holdsAny(starts[rule]!) || !machines[rule]!.ignores?.(stage)) return false;
      putOff[putOffCount++] = unit;
      return true;
    },
    admit(fits) {
      timeline.admit(fits, tasksOf, putOffCount > 0);
      putOffCount = 0;
    },
  };
}
