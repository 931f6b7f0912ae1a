// Nothing comes of a later stage of a sequence until a first stage has come, and most sequences seldom start. So a pack
// does not test such stages. While events are applied as they come, the stage rests. While they wait for their order,
// a first stage can still arrive before them, so the pack holds them untested, and comes back to them if one does.
import type { Route } from "../select/route.ts";
import { selectCandidates } from "../select/selector.ts";
import { type HeldEvent, type HeldTask, isHeld } from "../stream/held-events.ts";
import { attempt, turnTo } from "../values/reader.ts";
import { fitsAmong } from "./fits.ts";
import type { Program, Unit } from "./program.ts";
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

function holdsAny(list: HeldList | undefined): boolean {
  if (!list) return false;
  const { entries } = list;
  while (entries.length > 0 && !isHeld(entries[entries.length - 1]!)) entries.pop();
  return entries.length > 0;
}

export function deferLaterStages(
  { reader, totals, machineOf, timeline, tasksOf }: AdmissionHost,
  program: Program,
): Admission {
  const { units, ruleTable } = program;
  /** By rule: the held events that fit its first stage. */
  const starts: (HeldList | undefined)[] = ruleTable.map(() => undefined);
  /** By unit: the held events that it has not been tested on. */
  const untested: (HeldList | undefined)[] = units.map(() => undefined);
  const unitsOfRule = ruleTable.map((): number[] => []);
  units.forEach((unit, index) => unitsOfRule[unit[1]]!.push(index));
  /** The units that are put off for the event in hand. */
  const putOff = new Int32Array(units.length);
  let putOffCount = 0;
  const selector = program.createSelector!();
  const { candidates, restsUntil } = selector;
  let wasInStep = true;
  let route: Route | null = null;
  const routesWithLaterStages = new WeakMap<Route, boolean>();

  const firstUnitOf = ({ task }: HeldTask): number => unitsOfRule[(task as RuleTask).ruleIndex]![0]!;
  const byRule = (left: HeldTask, right: HeldTask): number => firstUnitOf(left) - firstUnitOf(right);

  function testUntested(rule: number): void {
    if (holdsAny(starts[rule])) return;
    const unitsOfEntry = new Map<HeldEvent, Unit[]>();
    for (const unit of unitsOfRule[rule]!) {
      for (const entry of untested[unit]?.entries.splice(0).filter(isHeld) ?? []) {
        unitsOfEntry.set(entry, [...(unitsOfEntry.get(entry) ?? []), units[unit]!]);
      }
    }
    for (const [entry, passedOver] of [...unitsOfEntry].sort(([left], [right]) => left.when.rank - right.when.rank)) {
      turnTo(reader, entry.event);
      const fits = passedOver.filter(([holds]) => attempt(holds, reader));
      for (const task of tasksOf(fits, entry.when.clock.source)) timeline.addTask(entry, task);
      entry.tasks.sort(byRule);
    }
  }

  function onHold(entry: HeldEvent): void {
    while (putOffCount > 0) addToHeldList((untested[putOff[--putOffCount]!] ??= createHeldList()), entry);
    for (const { task } of entry.tasks) {
      const { ruleIndex: rule, visit } = task as RuleTask;
      if (!visit.stages.includes(machineOf(rule)!.startStage!)) continue;
      testUntested(rule);
      addToHeldList((starts[rule] ??= createHeldList()), entry);
    }
  }
  timeline.onHold = onHold;

  /** Takes the units that are ignored for now out of the candidates. */
  function passOverIgnored(): void {
    let kept = 0;
    for (let index = 0; index < selector.count; index++) {
      const unit = candidates[index]!;
      const { 1: rule, 2: stage } = units[unit]!;
      const until = stage === 0 ? 0 : (machineOf(rule)?.ignoresUntil?.(stage) ?? 0);
      if (until <= totals.events || (!wasInStep && holdsAny(starts[rule]))) candidates[kept++] = unit;
      else if (wasInStep) restsUntil[unit] = until;
      else putOff[putOffCount++] = unit;
    }
    selector.count = kept;
  }

  /** A rule gets all the stages that an event fits, or none. */
  function withPassedOver(fits: Unit[]): Unit[] {
    const all: Unit[] = [];
    for (let index = 0; index < fits.length;) {
      const [, rule] = fits[index]!;
      for (const unit of unitsOfRule[rule]!) {
        const place = putOffCount > 0 ? putOff.lastIndexOf(unit, putOffCount - 1) : -1;
        if (place >= 0) putOff[place] = putOff[--putOffCount]!;
        const wasPassedOver = place >= 0 || restsUntil[unit]! > totals.events;
        restsUntil[unit] = 0;
        if (units[unit] === fits[index]) all.push(fits[index++]!);
        else if (wasPassedOver && attempt(units[unit]![0], reader)) all.push(units[unit]!);
      }
    }
    return all;
  }

  /** What is held must not depend on the clauses that the index happens to watch, so the route alone decides. */
  function mayFitLater(): boolean {
    if (route && !routesWithLaterStages.has(route)) {
      const isLater = ([, rule, stage]: Unit): boolean => stage > (machineOf(rule)?.startStage ?? Infinity);
      routesWithLaterStages.set(
        route,
        route.watchers.some(({ unit }) => isLater(units[unit]!)),
      );
    }
    return !route || routesWithLaterStages.get(route)!;
  }

  return {
    findFits() {
      if (wasInStep !== timeline.isInStep()) restsUntil.fill(0);
      wasInStep = timeline.isInStep();
      putOffCount = 0;
      selector.eventCount = totals.events;
      route = selectCandidates(selector, reader);
      if (selector.count === 0) return undefined;
      passOverIgnored();
      const fits = fitsAmong(units, selector, reader);
      return fits && withPassedOver(fits);
    },
    admit: (fits) => timeline.admit(fits, tasksOf, !wasInStep && mayFitLater()),
    reset: () => void restsUntil.fill(0),
  };
}
