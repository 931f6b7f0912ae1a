import type { Identified } from "./packing.ts";

/** Where a part stands in the input, by the events before it. */
export interface PartPlace {
  inFile: number;
  inAll: number;
  isNewestFirst: boolean;
}

export interface Placed extends Identified {
  path: string;
  /** Among the events of its file, from 1. */
  number: number;
  /** Orders the events of one time. */
  arrival: number;
}

/** In a file that runs newest first, the events of one time are backwards too. */
export function arrivalOf({ inAll, isNewestFirst }: PartPlace, number: number, hasTime: boolean): number {
  return isNewestFirst && hasTime ? -(inAll + number) : inAll + number;
}
