import { addPosting, type IndexPlan, wholeValueHash } from "./index-plan.ts";
import { buildScanner, type LiteralScanner } from "./literal-scanner.ts";

/** The terms on one field. A posting names a clause: its unit times four, plus its place among the unit's clauses. */
export interface FieldTables {
  present: number[];
  wholes: Map<number, number[]>;
  parts: Map<string, number[]>;
  /** Built from `parts` when the field is first met. */
  scanner: LiteralScanner | null;
}

export function buildFieldTables({ fields, units }: IndexPlan): FieldTables[] {
  const tables = fields.map((): FieldTables => ({ present: [], wholes: new Map(), parts: new Map(), scanner: null }));
  units.forEach(([, clauses], unit) => {
    clauses.forEach((clause, place) => {
      const posting = unit * 4 + place;
      for (const [field, wholes, parts] of clause) {
        if (!wholes) tables[field].present.push(posting);
        for (const whole of wholes ?? []) addPosting(tables[field].wholes, wholeValueHash(whole), posting);
        for (const part of parts ?? []) addPosting(tables[field].parts, part, posting);
      }
    });
  });
  return tables;
}

export function scannerOf(tables: FieldTables): LiteralScanner {
  return (tables.scanner ??= buildScanner(tables.parts));
}
