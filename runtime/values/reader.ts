import type { Found } from "./fields.ts";

/** The event in hand, and the fields already read from it. */
export interface Reader {
  event: Found;
  /** The event again, unless it is known to have no dotted key at its top. */
  dotted: Found;
  /** Counts events. A slot is current if its stamp equals this, so nothing needs clearing between events. */
  serial: number;
  stamps: Float64Array;
  values: Found[];
  clock: () => number;
}

export function createReader(slots: number, clock: () => number = Date.now): Reader {
  return {
    event: null,
    dotted: null,
    serial: 0,
    stamps: new Float64Array(slots),
    values: Array(slots).fill(null),
    clock,
  };
}

export function turnTo(reader: Reader, event: unknown): void {
  reader.event = reader.dotted = event as Found;
  reader.serial++;
}

export function isKnown(reader: Reader, slot: number): boolean {
  return reader.stamps[slot] === reader.serial;
}

export function remember(reader: Reader, slot: number, value: unknown): Found {
  reader.stamps[slot] = reader.serial;
  return (reader.values[slot] = value as Found);
}

/** An event can throw, through a getter or a proxy. That must cost only the test which touched it. */
export function attempt<T, A>(read: (reader: Reader, argument: A) => T, reader: Reader, argument?: A): T | null {
  try {
    return read(reader, argument as A);
  } catch {
    return null;
  }
}
