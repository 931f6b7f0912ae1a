import type { Host, KeptState, Machine, Stage, StartMachine, Visit } from "../state/machine.ts";
import type { Table } from "../collections/table.ts";
import { attempt, type Reader, turnTo } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";

export type Relation = "child" | "descendant" | "event";

export interface LineageReader extends Reader {
  /** For the rule in hand: does the event's process stand in its nth relation? */
  isRelated(relation: number): boolean;
  /** Each process's parent, shared by all the rules of a detector. */
  parents: Table<string>;
  /** The processes whose links some remembered answer rests on. It is replaced when one of those changes. */
  walked: Set<string>;
}

/** The `child of`, `descendant of` and `event of` queries of one rule, inner ones first. */
export interface Lineage {
  /** The index of the first query's stage. The rule's own stages come before. */
  firstStage: number;
  relations: [relation: Relation, check?: Stage["check"]][];
  /** The host, where there is an implicit join key; the process; its parent; and for Endgame its subtype and name. */
  identify(reader: Reader): unknown[];
}

export function isRelated(reader: Reader, relation: number): boolean {
  return (reader as LineageReader).isRelated(relation);
}

type Fact = string | null;
type ProcessFacts = [host: Fact, process: Fact, parent: Fact, subtype?: Fact, name?: Fact];

export function processFacts(host: Host, identify: Lineage["identify"]): ProcessFacts {
  return (attempt(identify, host.reader) ?? [null, null, null]).map(textOf) as ProcessFacts;
}

export function processKey(hostName: string | null, id: string | null): string | null {
  return id === null || hostName === null ? id : `${hostName.length}:${hostName}${id}`;
}

/** All rules learn a source's lineage in one lane, so that each sees the tree as it was at its event. */
const lineageLane = (source: string): string => `lineage\0${source}`;

export function lineageVisit(stages: number[], source: string): Visit {
  return { key: "", lane: lineageLane(source), stages, keyValues: [] };
}

/** An event's moment keeps the answers until the event's turn has come for each of its keys. @stable */
interface AnsweredMoment {
  /** For each rule: does the event's process stand in its nth relation? */
  related?: Record<string, boolean[]>;
}

export interface Tracker extends KeptState {
  /** Turns to the process of the event in hand. */
  focus(): void;
  /** The event in hand fits the stage after the last relation's. */
  learn?(): void;
  /** The event in hand fits the query of this relation. */
  mark(relation: number): void;
  isRelated(relation: number): boolean;
}

export function withTracker(
  host: Host,
  { firstStage, relations }: Lineage,
  tracker: Tracker,
  startRule: StartMachine,
): Machine {
  const rule = startRule(host);
  const reader = host.reader as LineageReader;

  /** The answers for the last event with no time, whose visits follow one another at once. */
  const ofUntimed: AnsweredMoment = {};
  const answersKey = host.laneOf("");

  /** For the event in hand. */
  let answers: boolean[] | undefined;
  const isAnsweredYes = (relation: number): boolean => !!answers?.[relation];

  function teach(stages: number[], answered: AnsweredMoment): void {
    reader.isRelated = tracker.isRelated;
    tracker.focus();
    if (stages.includes(firstStage + relations.length)) tracker.learn?.();
    relations.forEach(([, check], relation) => {
      if (stages.includes(firstStage + relation) && (!check || attempt(check, reader))) tracker.mark(relation);
    });
    if (stages[0]! >= firstStage) return;
    answered.related ??= {};
    answered.related[answersKey] = relations.map((_, relation) => tracker.isRelated(relation));
  }

  return {
    // An event that waits must be asked about in its turn, before the tree has learnt from later ones.
    ignoresUntil: (stage) => (stage < firstStage && host.timeline.isInStep() && rule.ignoresUntil?.(stage)) || 0,
    visitsOf(fits, source) {
      const own = fits.filter((stage) => stage < firstStage);
      return [lineageVisit(fits, source), ...(own.length > 0 ? rule.visitsOf(own, source) : [])];
    },
    take(visit, moment) {
      const answered: AnsweredMoment = (moment as AnsweredMoment | null) ?? ofUntimed;
      if (visit.lane) return teach(visit.stages, answered);
      // A key that sources share can hurry an event, and what its source has taught before it must then come first.
      const { event } = reader;
      if (moment) host.timeline.catchUp(lineageLane(moment.clock.source), moment);
      if (reader.event !== event) turnTo(reader, event);
      answers = answered.related?.[answersKey];
      reader.isRelated = isAnsweredYes;
      rule.take(visit, moment);
    },
    end() {
      rule.end();
      tracker.end();
    },
    entryCount: () => rule.entryCount() + tracker.entryCount(),
    save: () => [rule.save(), tracker.save()],
    restore([savedRule, savedTracker]: [never, never]) {
      rule.restore(savedRule);
      tracker.restore(savedTracker);
    },
  };
}
