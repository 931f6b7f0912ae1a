import { type FieldNode, stepAfter } from "./field-tree.ts";
import { type Found, gather, isArray, isEvent, items } from "./fields.ts";

/** The event in hand, and the fields read from it. */
export interface Reader {
  event: Found;
  isRead: boolean;
  /** By slot, as tests see them: null, one value, or a flat array. */
  fields: unknown[];
  /** The first `filledCount` are the slots that are not null. */
  filled: Int32Array;
  filledCount: number;
  layout: FieldLayout;
  readClock: () => number;
  /** What `now()` gives for this event, once a test has asked. */
  presentTime: unknown;
}

/** What a module reads from each event. */
export interface FieldLayout {
  tree: FieldNode;
  slotCount: number;
  /** Fills the slots of fields that are more than a path of names, such as `args[0]`. */
  compute?: (reader: Reader) => void;
}

export function createReader(layout: FieldLayout, readClock: () => number = Date.now): Reader {
  const filled = new Int32Array(layout.slotCount);
  return {
    event: null,
    isRead: true,
    fields: Array.from(filled, () => null),
    filled,
    filledCount: 0,
    layout,
    readClock,
    presentTime: null,
  };
}

export function turnTo(reader: Reader, event: unknown): void {
  reader.event = event as Found;
  reader.isRead = false;
}

/** Takes a value as `items` gives it. A field that the event spells in several ways has all their values. */
export function fillSlot(reader: Reader, slot: number, value: unknown): void {
  const { fields } = reader;
  if (value === null) return;
  if (fields[slot] === null) {
    fields[slot] = value;
    reader.filled[reader.filledCount++] = slot;
  } else {
    fields[slot] = gather(fields[slot], value);
  }
}

function readObject(reader: Reader, object: Record<string, unknown>, node: FieldNode): void {
  let step = node.start;
  for (const key in object) {
    step = step.next.name === key ? step.next : stepAfter(node, step, key);
    const { target } = step;
    if (target === null || !Object.prototype.hasOwnProperty.call(object, key)) continue;
    try {
      const value = object[key];
      if (step.leafSlot >= 0)
        fillSlot(reader, step.leafSlot, typeof value === "object" ? items(value) : (value ?? null));
      else if (target.slot < 0 && isEvent(value)) readObject(reader, value, target);
      else readNested(reader, items(value ?? null), target);
    } catch {
      // A getter or a proxy that throws has no value to give.
    }
  }
}

function readNested(reader: Reader, value: unknown, node: FieldNode): void {
  if (node.slot >= 0) fillSlot(reader, node.slot, value);
  if (node.children.size === 0 || typeof value !== "object") return;
  if (!isArray(value)) return readObject(reader, value as Record<string, unknown>, node);
  for (const item of value) if (typeof item === "object") readObject(reader, item as Record<string, unknown>, node);
}

export function readFields(reader: Reader): void {
  const { fields, filled, layout } = reader;
  for (let index = 0; index < reader.filledCount; index++) fields[filled[index]!] = null;
  reader.filledCount = 0;
  reader.presentTime = null;
  reader.isRead = true;
  readObject(reader, reader.event!, layout.tree);
  layout.compute?.(reader);
}

/** Turns to a value and reads it. False if it is no event. */
export function readEvent(reader: Reader, event: unknown): boolean {
  turnTo(reader, event);
  try {
    readFields(reader);
    return isEvent(event);
  } catch {
    return false;
  }
}

/** Calls generated code. An event can throw, through a getter or a proxy, which must cost only what touched it. */
export function attempt<T, A>(read: (reader: Reader, argument: A) => T, reader: Reader, argument?: A): T | null {
  try {
    if (!reader.isRead) readFields(reader);
    return read(reader, argument as A);
  } catch {
    return null;
  }
}
