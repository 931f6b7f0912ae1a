// Reads all the fields of a module in one pass over an event's keys, each into a numbered slot.
import { createFieldTree, type FieldNode, stepAfter } from "./field-tree.ts";
import { gather, isArray, isEvent, items } from "./fields.ts";
import type { CreateReader, Reader } from "./reader.ts";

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

/** `compute` fills the slots that have no name, for fields that are more than a path of names, such as `args[0]`. */
export function slotReader(names: readonly (string | null)[], compute?: (reader: Reader) => void): CreateReader {
  const tree = createFieldTree(names);

  function fillSlots(reader: Reader): void {
    const { fields, filled } = reader;
    for (let index = 0; index < reader.filledCount; index++) fields[filled[index]!] = null;
    reader.filledCount = 0;
    reader.dueFill = null;
    readObject(reader, reader.event!, tree);
    compute?.(reader);
  }

  return (readClock) => ({
    event: null,
    readClock,
    presentTime: null,
    fillSlots,
    dueFill: null,
    fields: names.map(() => null),
    filled: new Int32Array(names.length),
    filledCount: 0,
  });
}
