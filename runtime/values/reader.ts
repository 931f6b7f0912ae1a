import { flatten, type Found, isArray, isEvent, items } from "./fields.ts";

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

/** Is apart, because a function with a closure in it allocates on every call. */
function ownValues(holders: unknown[], key: string): unknown[] {
  return flatten(holders).flatMap((holder) => ownValue(holder, key) ?? []);
}

function ownValue(holder: unknown, key: string): unknown {
  if (isArray(holder)) return ownValues(holder, key);
  return isEvent(holder) && {}.hasOwnProperty.call(holder, key) ? holder[key] : null;
}

/** Reads a field by each way to spell its path, as in `[["host", "id"], ["host.id"]]`. */
export function readSpellings(reader: Reader, spellings: readonly (readonly string[])[]): unknown {
  let found: unknown = null;
  try {
    for (const keys of spellings) {
      let value: unknown = reader.event;
      for (let step = 0; step < keys.length; step++) value = ownValue(value, keys[step]!);
      if (value != null) found = found === null ? value : [found, value].flat();
    }
    return items(found);
  } catch {
    // A getter or a proxy that throws has no value to give.
    return null;
  }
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
