import type { Host, Machine, Stage, StartMachine } from "../state/machine.ts";
import type { Table } from "../state/table.ts";
import { attempt, type Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";

export type Relation = "child" | "descendant" | "event";

export interface LineageReader extends Reader {
  /** For the rule in hand: does the event's process stand in its nth relation? */
  isRelated(relation: number): boolean;
  /** Each process's parent, shared by all the rules of a detector. */
  parents: Table<string>;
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
  /** Starts on the event in hand, which fits these stages. */
  see(fits: number[]): void;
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
  return {
    ignores: (stage) => stage < firstStage && !!rule.ignores?.(stage),
    accept(fits, time) {
      (host.reader as LineageReader).isRelated = tracker.isRelated;
      tracker.see(fits);
      relations.forEach(([, check], relation) => {
        if (fits.includes(firstStage + relation) && (!check || attempt(check, host.reader))) tracker.mark(relation);
      });
      if (fits[0] < firstStage)
        rule.accept(
          fits.filter((stage) => stage < firstStage),
          time,
        );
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
