import { type Selector, selectCandidates } from "../select/selector.ts";
import { attempt, type Reader } from "../values/reader.ts";
import type { Program, Unit } from "./program.ts";

/** Gives the units that the reader's event fits, in order, or undefined for none. The event has been read. */
export type FindFits = () => Unit[] | undefined;

export function withFit(fits: Unit[] | undefined, unit: Unit, reader: Reader): Unit[] | undefined {
  if (!attempt(unit[0], reader)) return fits;
  if (!fits) return [unit];
  fits.push(unit);
  return fits;
}

export function testEachUnit({ units }: Program, reader: Reader): FindFits {
  return () => {
    let fits: Unit[] | undefined;
    for (const unit of units) fits = withFit(fits, unit, reader);
    return fits;
  };
}

export function fitsAmong(units: Unit[], { candidates, count }: Selector, reader: Reader): Unit[] | undefined {
  let fits: Unit[] | undefined;
  for (let index = 0; index < count; index++) fits = withFit(fits, units[candidates[index]!]!, reader);
  return fits;
}

export function testCandidates({ units, createSelector }: Program, reader: Reader): FindFits {
  const selector = createSelector!();
  return () => {
    selectCandidates(selector, reader);
    return fitsAmong(units, selector, reader);
  };
}
