// Parses NDJSON by its differences. A producer writes the same keys in the same order again and again, and most of the
// values too. So one object is kept for each such layout, and only the values that have changed are written into it.
import { isUtf8 } from "node:buffer";
import { parseJson } from "../parse-json.ts";
import { createFrames } from "./frames.ts";
import {
  changesAt,
  copiesAt,
  inputAt,
  inputBytes,
  type Kernel,
  layoutFields,
  loadKernel,
  mostLineBytes,
  mostValues,
  notCopied,
  spansAt,
} from "./kernel.ts";
import { outlineOf, type Spot } from "./outline.ts";

export interface LayoutParser {
  /** Starts on a block of whole lines. */
  turnTo(block: Buffer): void;
  /**
   * What `parseJson` gives for the line, or undefined if that must be asked. The object is only lent: a later line
   * changes it. Lines are asked for in order.
   */
  parse(start: number, end: number): object | undefined;
}

/**
 * Learning a layout takes the time that some thirty lines save, and may come to nothing. So it is paid for by the lines
 * that have been parsed here. The others pay a little too, in case the input changes.
 */
const costOfLayout = 100;
const earnedByMiss = 1 / 15;
const fullCredit = 300 * costOfLayout;

const codeOfZero = 48;
const mostDigitsRead = 15;

function parserOn(kernel: Kernel): LayoutParser {
  const { bytes, halves, numberAt, findLayout, listChanges } = kernel;
  const frames = createFrames(kernel);
  let block: Buffer = Buffer.alloc(0);
  /** The stretch of the block that is in the kernel's memory. */
  let loadedStart = 0;
  let loadedEnd = 0;
  let credit = fullCredit;

  function learn(line: Buffer): undefined {
    credit += earnedByMiss;
    if (credit < costOfLayout) return;
    credit -= costOfLayout;
    const outline = outlineOf(line);
    if (outline && outline.spots.length > 0 && outline.spots.length <= mostValues) frames.add(outline, line.length);
  }

  /** Undefined unless these bytes are a whole number, written plainly. */
  function wholeNumberAt(start: number, end: number): number | undefined {
    if (end - start > (bytes[start] === codeOfZero ? 1 : mostDigitsRead)) return undefined;
    let number = 0;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - codeOfZero;
      if (digit < 0 || digit > 9) return undefined;
      number = number * 10 + digit;
    }
    return number;
  }

  /** For a value that needs more than copying. Undefined if it is not JSON in UTF-8. */
  function parseValue(lineAt: number, index: number, { isString }: Spot): unknown {
    const start = lineAt + halves[spansAt / 2 + index * 2];
    const end = start + halves[spansAt / 2 + index * 2 + 1];
    const number = isString ? undefined : wholeNumberAt(start, end);
    if (number !== undefined) return number;
    const written = isString ? bytes.subarray(start - 1, end + 1) : bytes.subarray(start, end);
    try {
      return isUtf8(written) ? (isString ? JSON.parse : parseJson)(written.toString()) : undefined;
    } catch {
      return undefined;
    }
  }

  function applyChanges(spots: Spot[], count: number, lineAt: number): boolean {
    // One text for them all, since making a text of bytes costs several times as much as cutting one.
    const copies = bytes.toString("latin1", copiesAt, copiesAt + halves[changesAt / 2 + count * 2 - 1]);
    for (let change = 0, start = 0; change < count; change++) {
      const marked = halves[changesAt / 2 + change * 2];
      const end = halves[changesAt / 2 + change * 2 + 1];
      const index = marked & ~notCopied;
      const spot = spots[index];
      const value = spot.isString && marked === index ? copies.slice(start, end) : parseValue(lineAt, index, spot);
      if (value === undefined) return false;
      spot.holder[spot.key] = value;
      start = end;
    }
    return true;
  }

  return {
    turnTo(next) {
      block = next;
      loadedEnd = 0;
    },
    parse(start, end) {
      if (end === start || end - start > mostLineBytes) return undefined;
      if (end > loadedEnd) {
        loadedStart = start;
        loadedEnd = start + block.copy(bytes, inputAt, start, Math.min(start + inputBytes, block.length));
      }
      const lineAt = inputAt + start - loadedStart;
      const lineEnd = lineAt + end - start;
      const place = findLayout(frames.firstStep(), lineAt, lineEnd);
      if (place === 0 || end - start > numberAt(place + layoutFields.room)) return learn(block.subarray(start, end));
      const { value, spots } = frames.layoutAt(place);
      const count = listChanges(place, lineAt, lineEnd);
      if (count > 0 && !applyChanges(spots, count, lineAt)) return void frames.forgetLastLine(place);
      credit = Math.min(credit + 1, fullCredit);
      return value;
    },
  };
}

/** Undefined where there is no WebAssembly. */
export function createLayoutParser(): LayoutParser | undefined {
  const kernel = loadKernel();
  return kernel && parserOn(kernel);
}
