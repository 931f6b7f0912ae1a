// The detector of a module with one rule that keeps state. It needs none of a pack's sorting of stages by rule.
import { nothing } from "../collections/nothing.ts";
import type { StartMachine, Visit } from "../state/machine.ts";
import { createTimeline, type TimeFields } from "../stream/timeline.ts";
import type { Detector, DetectorOptions, Rule } from "../types.ts";
import { attempt, plainReader, type Reader } from "../values/reader.ts";
import { detectorOf } from "./detector.ts";
import { hostOfRule } from "./rule-host.ts";

export interface LoneProgram extends TimeFields {
  /** All stages test the category, so it is read once for them. */
  readCategory(reader: Reader): unknown;
  /** By stage: the part of its condition that needs only the event. */
  stageTests: ((reader: Reader, category: unknown) => boolean)[];
  fingerprint: string;
  startMachine: StartMachine;
}

export function statefulRuleDetector<E>(rule: Rule, program: LoneProgram, options: DetectorOptions<E>): Detector<E> {
  return detectorOf(options, plainReader, (host) => {
    const { reader, totals } = host;
    const { divert } = host.options;
    const { readCategory, stageTests } = program;
    const timeline = createTimeline(program, host, {
      laneOfTask: (visit: Visit) => visit.lane ?? ruleHost.laneOf(visit.key),
      perform: (visit: Visit, moment) => machine.take(visit, moment),
      retest: (source) => visitsOf(findStages() ?? [], source),
    });
    const ruleHost = hostOfRule(host, timeline, rule);
    const machine = program.startMachine(ruleHost);
    // Most events fit one stage or none, and then need no list of their own.
    const alone = stageTests.map((_, stage) => [stage]);
    const isIgnored = (stage: number): boolean => (machine.ignoresUntil?.(stage) ?? 0) > totals.events;

    function findStages(): number[] | undefined {
      const category = readCategory(reader);
      let stages: number[] | undefined;
      for (let stage = 0; stage < stageTests.length; stage++) {
        if (attempt(stageTests[stage]!, reader, category)) stages = stages ? [...stages, stage] : alone[stage];
      }
      return stages;
    }

    function visitsOf(stages: number[], source: string): Visit[] {
      return timeline.isInStep() && stages.every(isIgnored) ? nothing : machine.visitsOf(stages, source);
    }

    return {
      takeEvent: () => (divert ? divert(findStages(), () => machine.visitsOf) : timeline.admit(findStages(), visitsOf)),
      withState: [[rule.id, program.fingerprint, machine]],
      timeline,
    };
  });
}
