import { type Selector, selectCandidates } from "../select/selector.ts";
import { attempt, type Reader } from "../values/reader.ts";
import type { Program, Unit } from "./program.ts";

/** Gives the first `most` units that the reader's event fits, in order, or undefined for none. The event has been read. */
export type FindFits = (most?: number) => Unit[] | undefined;

type Candidates = Pick<Selector, "candidates" | "count">;

export function fitsAmong(
  units: Unit[],
  { candidates, count }: Candidates,
  reader: Reader,
  most = count,
): Unit[] | undefined {
  let fits: Unit[] | undefined;
  for (let index = 0; index < count; index++) {
    const unit = units[candidates[index]!]!;
    if (!attempt(unit[0], reader)) continue;
    if (fits) fits.push(unit);
    else fits = [unit];
    if (fits.length === most) break;
  }
  return fits;
}

export function testEachUnit({ units }: Program, reader: Reader): FindFits {
  const all = { candidates: Int32Array.from(units.keys()), count: units.length };
  return (most) => fitsAmong(units, all, reader, most);
}

export function testCandidates({ units, createSelector }: Program, reader: Reader): FindFits {
  const selector = createSelector!();
  return (most) => {
    selectCandidates(selector, reader);
    return fitsAmong(units, selector, reader, most);
  };
}
