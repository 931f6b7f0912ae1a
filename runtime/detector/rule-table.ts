import type { Rule } from "../types.ts";

/** A long list of rules loads sooner, and is smaller, as rows. A rule lacks the members whose cells are null. */
export function rulesOfRows(columns: string[], rows: unknown[][]): Rule[] {
  return rows.map((row) => {
    const rule: Record<string, unknown> = {};
    for (let column = 0; column < row.length; column++) if (row[column] !== null) rule[columns[column]!] = row[column];
    return rule as unknown as Rule;
  });
}
