// Writes the layouts that have been met into the kernel's memory.
import { followedBy, type Kernel, layoutFields, mostLineBytes, spanBytes, stepFields } from "./kernel.ts";
import type { Outline } from "./outline.ts";

export type Layout = Pick<Outline, "value" | "spots">;

export interface Frames {
  /** The place of the kernel's first step, or 0. */
  firstStep(): number;
  layoutAt(place: number): Layout;
  add(outline: Outline, lineBytes: number): void;
  /** All values of the layout's next line will count as changed. */
  forgetLastLine(place: number): void;
}

interface Step {
  place: number;
  /** By piece of frame. */
  after?: Map<string, Step>;
}

/** The kernel tries them one by one, and keys that are data, such as ids, would make them without end. */
const mostStepsAfterOne = 64;
const spareRoom = 512;
/** With the three bytes by which a record can be rounded up. */
const mostBytesForValue = stepFields.bytes + spanBytes + 3;

export function createFrames({ bytes, numberAt, setNumber, hasRoom, allocate, freeAll }: Kernel): Frames {
  let root: Step = { place: allocate(stepFields.bytes) };
  let layouts: Layout[] = [];

  function stepAfter(before: Step, piece: string, follower: number): Step | undefined {
    const steps = (before.after ??= new Map<string, Step>());
    if (steps.has(piece) || steps.size === mostStepsAfterOne) return steps.get(piece);
    const place = allocate(stepFields.bytes + piece.length);
    setNumber(place + stepFields.followedBy, follower);
    setNumber(place + stepFields.length, piece.length);
    bytes.write(piece, place + stepFields.bytes, "latin1");
    // The usual layouts are most often met first, so a new step is tried last.
    let link = before.place + stepFields.next;
    while (numberAt(link) !== 0) link = numberAt(link) + stepFields.other;
    setNumber(link, place);
    return steps.set(piece, { place }).get(piece);
  }

  function forgetLastLine(place: number): void {
    const spans = place + layoutFields.spans;
    bytes.fill(0xff, spans, spans + numberAt(place + layoutFields.valueCount) * spanBytes);
  }

  function startAfresh(): void {
    freeAll();
    root = { place: allocate(stepFields.bytes) };
    layouts = [];
  }

  return {
    firstStep: () => numberAt(root.place + stepFields.next),
    layoutAt: (place) => layouts[numberAt(place + layoutFields.index)],
    add({ value, spots, frame }, lineBytes) {
      const room = Math.min(lineBytes * 2 + spareRoom, mostLineBytes);
      if (!hasRoom(room + lineBytes + (frame.length + 1) * mostBytesForValue)) startAfresh();
      let step: Step | undefined = root;
      for (const [index, piece] of frame.entries()) {
        const spot = spots.at(index);
        step = stepAfter(step, piece, spot ? followedBy[spot.isString ? "string" : "word"] : followedBy.end);
        if (!step) return;
      }
      const place = allocate(layoutFields.spans + spots.length * spanBytes + room);
      setNumber(place + layoutFields.index, layouts.push({ value, spots }) - 1);
      setNumber(place + layoutFields.valueCount, spots.length);
      setNumber(place + layoutFields.room, room);
      forgetLastLine(place);
      setNumber(step.place + stepFields.next, place);
    },
    forgetLastLine,
  };
}
