import { hashFolded } from "../text/fold.ts";
import { type HashTable, hashTableOf } from "./hash-table.ts";
import { addPosting, type Clause, endingHash, type IndexPlan, type Term, wholeValueHash } from "./index-plan.ts";
import { buildScanner, type LiteralScanner } from "./literal-scanner.ts";

/** The terms on one field. A posting names a clause: its unit times four, plus its place among the unit's clauses. */
export interface FieldTables {
  present: number[];
  /** Whole values and endings. */
  hashed: HashTable;
  /** Some whole values share their length and ending with too many others, and are filed by all of their text. */
  isCrowded: boolean;
  scanner: LiteralScanner;
}

const maxPostingsOfEnding = 24;

export const lookUpPresence = 1;
export const lookUpWholes = 2;
export const lookUpParts = 4;
export const lookUpEndings = 8;

export type IndexedUnit = [unit: number, clauses: Clause[]];

/** The units that the first routers leave. Its routes share tables, which hold the literals of just these units. */
export interface Region {
  live(): IndexedUnit[];
  tables: Map<number, FieldTables>;
}

export interface Probe {
  lookups: number;
  isNumeric: boolean;
  /** Built when the field is first met. */
  tables: FieldTables | null;
  /** The field's last value. A process's events come in runs, which repeat its name, its path and its user. */
  lastValue: unknown;
  /** The postings that the last value has, less those that this route does not need. */
  hits: number[];
  hitCount: number;
}

/** What to look for in events with one combination of router values. */
export interface Route {
  region: Region;
  /** By slot. */
  probes: (Probe | null)[];
  /** By unit: a bit for each clause that must hold; 0 if the unit is ruled out or has no clause. */
  needs: Uint8Array;
  /** The units that no clause narrows. */
  always: number[];
}

export function tablesOf({ live, tables }: Region, field: number): FieldTables {
  if (!tables.has(field)) tables.set(field, buildFieldTables(live(), field));
  return tables.get(field)!;
}

function buildFieldTables(live: IndexedUnit[], wanted: number): FieldTables {
  const present: number[] = [];
  const hashed = new Map<number, number[]>();
  let isCrowded = false;
  const scanned = new Map<string, number[]>();
  live.forEach(([unit, clauses]) => {
    clauses.forEach((clause, place) => {
      const posting = unit * 4 + place;
      for (const [slot, wholes, parts = [], endings = []] of clause) {
        if (slot !== wanted) continue;
        if (!wholes) present.push(posting);
        for (const whole of wholes ?? []) {
          const alike = hashed.get(wholeValueHash(whole))?.length ?? 0;
          isCrowded ||= alike >= maxPostingsOfEnding;
          addPosting(hashed, alike < maxPostingsOfEnding ? wholeValueHash(whole) : hashFolded(whole), posting);
        }
        for (const ending of endings) addPosting(hashed, endingHash(ending), posting);
        for (const part of parts) addPosting(scanned, part, posting);
      }
    });
  });
  return { present, isCrowded, hashed: hashTableOf(hashed), scanner: buildScanner(scanned) };
}

function lookupsOf([, wholes, parts, endings]: Term): number {
  if (!wholes) return lookUpPresence;
  return (wholes.length ? lookUpWholes : 0) | (parts?.length ? lookUpParts : 0) | (endings?.length ? lookUpEndings : 0);
}

/** Looks up what the units' first clauses need. A later clause counts where it takes no further scan. */
export function buildRoute(plan: IndexPlan, region: Region, live: IndexedUnit[]): Route {
  const lookups: number[] = Array(plan.slotCount).fill(0);

  function isCheap(term: Term): boolean {
    const [slot] = term;
    return (lookupsOf(term) & ~lookups[slot]! & lookUpParts) === 0;
  }

  function cover(term: Term): void {
    const [slot] = term;
    lookups[slot]! |= lookupsOf(term);
  }

  for (const [, clauses] of live) clauses[0]?.forEach(cover);
  const needs = new Uint8Array(plan.unitCount);
  for (const [unit, clauses] of live) {
    clauses.forEach((clause, place) => {
      if (place > 0 && !clause.every(isCheap)) return;
      clause.forEach(cover);
      needs[unit]! |= 1 << place;
    });
  }
  const probes = lookups.map((ofSlot, slot) =>
    ofSlot === 0
      ? null
      : {
          lookups: ofSlot,
          isNumeric: !!plan.numeric?.slots.includes(slot),
          tables: null,
          lastValue: null,
          hits: [],
          hitCount: 0,
        },
  );
  return { region, probes, needs, always: live.map(([unit]) => unit).filter((unit) => !needs[unit]) };
}
