import { visitOfSource } from "../state/keys.ts";
import type { Moment } from "../stream/clock.ts";
import type { Host, Machine, Stage, StartMachine } from "../state/machine.ts";
import type { Table } from "../collections/table.ts";
import { attempt, type Reader, turnTo } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";

export type Relation = "child" | "descendant" | "event";

export interface LineageReader extends Reader {
  /** For the rule in hand: does the event's process stand in its nth relation? */
  isRelated(relation: number): boolean;
  /** Each process's parent, shared by all the rules of a detector. */
  parents: Table<string>;
  laneOfTree?: Host["laneOf"];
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

export function processFacts(host: Host, identify: Lineage["identify"]): (string | null)[] {
  return (attempt(identify, host.reader) ?? [null, null, null]).map(textOf);
}

export function processKey(hostName: string | null, id: string | null): string | null {
  return id === null || hostName === null ? id : `${hostName.length}:${hostName}${id}`;
}

export interface Tracker extends Pick<Machine, "end" | "size" | "save" | "restore"> {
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

  /** A key that sources share can hurry an event, and what its source has taught before it must then come first. */
  function catchUp(laneOf: Host["laneOf"] | undefined, moment: Moment | null): void {
    if (!laneOf || !moment) return;
    const { event } = reader;
    host.timeline.catchUp(laneOf(visitOfSource([], moment.clock.source).key), moment);
    if (reader.event !== event) turnTo(reader, event);
  }

  return {
    visitsOf(fits, source) {
      const own = fits.filter((stage) => stage < firstStage);
      const teaching = fits.slice(own.length);
      return [
        ...(teaching.length > 0 ? [visitOfSource(teaching, source)] : []),
        ...(own.length > 0 ? rule.visitsOf(own, source) : []),
      ];
    },
    take(visit, moment) {
      const isTeaching = visit.stages[0] >= firstStage;
      catchUp(reader.laneOfTree, moment);
      if (!isTeaching) catchUp(host.laneOf, moment);
      reader.isRelated = tracker.isRelated;
      tracker.focus();
      if (!isTeaching) return rule.take(visit, moment);
      if (visit.stages.includes(firstStage + relations.length)) tracker.learn?.();
      relations.forEach(([, check], relation) => {
        const fits = visit.stages.includes(firstStage + relation);
        if (fits && (!check || attempt(check, reader))) tracker.mark(relation);
      });
    },
    end() {
      rule.end();
      tracker.end();
    },
    size: () => rule.size() + tracker.size(),
    save: () => [rule.save(), tracker.save()],
    restore([savedRule, savedTracker]: [never, never]) {
      rule.restore(savedRule);
      tracker.restore(savedTracker);
    },
  };
}
