// The events that rules with state want, from all files, to be given back in order of time. Of an event that is a line
// of a plain file only the place is kept.
import { decodeNarrow, type Part, reasonOf } from "../../files/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { comparePositions, positionOf, timeReaderOf } from "../../runtime/search/order.ts";
import { Failure } from "../failure.ts";
import { type Fit, type Kept, recordLength } from "./batch.ts";
import { type Identified, unpack } from "./packing.ts";
import { arrivalOf, type PartPlace, type Placed } from "./places.ts";
import { createRelevance } from "./relevance.ts";
import { createRereader } from "./rereader.ts";
import { createRowSorter } from "./sorted-runs.ts";
import { bytesOfNumbers, createSpool, numbersOfBytes } from "./spool.ts";

export interface Budget {
  /** The bytes that are held before a temporary file is used. */
  spoolBytes: number;
  rowsInRun: number;
}

export interface Timed extends Placed {
  /** Minus infinity for an event with no time. */
  ms: number;
}

export interface KeptEvents {
  add(part: Part, kept: Kept): void;
  /** Those that may matter: by time, tiebreaker and arrival, after those with no time. */
  inOrder(placeOf: (part: Part) => PartPlace): Iterable<Timed>;
  close(): void;
}

interface Block {
  part: Part;
  fits: Fit[];
  recordsAt: number;
  keysAt: number;
  textsAt: number;
}

const usualBudget: Budget = { spoolBytes: 64 * 1024 * 1024, rowsInRun: 250_000 };
const rowLength = 7;

function* withTiesInOrder(events: Iterable<Timed>, description: Description): Iterable<Timed> {
  let tied: Timed[] = [];
  function sorted(): Timed[] {
    const placed = tied.map((timed) => ({ timed, position: positionOf(description, timed.event, timed.arrival) }));
    tied = [];
    return placed.sort((left, right) => comparePositions(left.position, right.position)).map(({ timed }) => timed);
  }
  for (const timed of events) {
    if (tied.length > 0 && (tied[0].ms !== timed.ms || timed.ms === -Infinity)) yield* sorted();
    tied.push(timed);
  }
  yield* sorted();
}

export function createKeptEvents(description: Description, { spoolBytes, rowsInRun } = usualBudget): KeptEvents {
  const spool = createSpool(spoolBytes);
  const relevance = createRelevance(description);
  const timeOf = timeReaderOf(description);
  const blocks: Block[] = [];
  const knownFits = new Map<string, Fit>();
  const rereader = createRereader();

  function shared(fit: Fit): Fit {
    if (!knownFits.has(`${fit}`)) knownFits.set(`${fit}`, fit);
    return knownFits.get(`${fit}`);
  }

  const numbersBetween = (start: number, end: number): Float64Array =>
    end > start ? numbersOfBytes(spool.read(start, end - start)) : new Float64Array();

  function readAgain(path: string, position: number, length: number, ms: number): Identified {
    try {
      const identified = unpack(decodeNarrow(rereader.read(path, position, length)).trim());
      if ((timeOf(identified.event)?.ms ?? -Infinity) !== ms) throw new Error("an event has moved");
      return identified;
    } catch (error) {
      throw new Failure(`${path} changed while it was read: ${reasonOf(error)}. The results are incomplete`);
    }
  }

  function* byTimeAndArrival(placeOf: (part: Part) => PartPlace): Iterable<Timed> {
    const sorter = createRowSorter(spool, rowLength, rowsInRun);
    blocks.forEach(({ part, fits, recordsAt, keysAt, textsAt }, block) => {
      const records = numbersBetween(recordsAt, keysAt);
      const kept = { records, fits, keyHashes: numbersBetween(keysAt, textsAt) };
      for (const at of relevance.thoseThatMayMatter(kept)) {
        const [ms, ns, number, position, length] = records.subarray(at, at + recordLength);
        sorter.add([ms, ns, arrivalOf(placeOf(part), number, ms > -Infinity), number, position, length, block]);
      }
    });
    for (const [ms, , arrival, number, position, length, block] of sorter.sorted()) {
      const { part, textsAt } = blocks[block];
      const { event, id } =
        length < 0
          ? unpack(spool.read(textsAt + position, -length).toString())
          : readAgain(part.path, position, length, ms);
      yield { event, id, ms, arrival, path: part.path, number: placeOf(part).inFile + number };
    }
  }

  return {
    add(part, kept) {
      const { records, fits, keyHashes, texts } = kept;
      relevance.note(kept);
      const recordsAt = spool.append(bytesOfNumbers(records));
      const keysAt = spool.append(bytesOfNumbers(keyHashes));
      blocks.push({ part, fits: fits.map(shared), recordsAt, keysAt, textsAt: spool.append(texts) });
    },
    inOrder(placeOf) {
      const events = byTimeAndArrival(placeOf);
      return description.tiebreaker ? withTiesInOrder(events, description) : events;
    },
    close() {
      rereader.close();
      spool.close();
    },
  };
}
