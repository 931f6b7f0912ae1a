import { type Found, isEvent } from "./fields.ts";

/** The event in hand, and the fields read from it. */
export interface Reader {
  event: Found;
  readClock?: (() => number) | undefined;
  /** What `now()` gives for this event, once a test has asked. */
  presentTime: unknown;
  /** The rest are only in a reader with slots. */
  fillSlots: ((reader: Reader) => void) | null;
  /** The same, until the event in hand has been read. */
  dueFill: Reader["fillSlots"];
  /** By slot, as tests see them: null, one value, or a flat array. */
  fields: unknown[];
  /** The first `filledCount` are the slots that are not null. */
  filled: Int32Array;
  filledCount: number;
}

export type CreateReader = (readClock?: () => number) => Reader;

/** For a module with one rule, which reads so few fields that it asks the event for each. */
export function plainReader(readClock?: () => number): Reader {
  return { readClock } as Reader;
}

export function turnTo(reader: Reader, event: unknown): void {
  reader.event = event as Found;
  reader.presentTime = null;
  reader.dueFill = reader.fillSlots;
}

/** Calls generated code. An event can throw, through a getter or a proxy, which must cost only what touched it. */
export function attempt<T, A>(read: (reader: Reader, argument: A) => T, reader: Reader, argument?: A): T | null {
  try {
    reader.dueFill?.(reader);
    return read(reader, argument as A);
  } catch {
    return null;
  }
}

const holdsEvent = (reader: Reader): boolean => isEvent(reader.event);

/** Turns to a value and reads it. False if it is no event. */
export function readEvent(reader: Reader, event: unknown): boolean {
  turnTo(reader, event);
  return !!attempt(holdsEvent, reader);
}
