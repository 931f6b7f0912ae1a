// Joins the parts of each file again: numbers their lines and events, and says what is wrong with the file.
import {
  createFileNotes,
  guessWarning,
  joinSighted,
  type Part,
  type ReadOptions,
  type Reporters,
  type Sighted,
} from "../../files/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import type { Batch } from "./batch.ts";
import type { PartPlace } from "./places.ts";

export interface InputCounts {
  events: number;
  /** Of those, the lines that were not parsed. */
  skipped: number;
  untimed: number;
  evicted: number;
}

export interface Ledger {
  /** Takes the batches in the order of the input. */
  enter(part: Part, batch: Batch): void;
  placeOf(part: Part): PartPlace;
  finish(): InputCounts;
}

interface OpenFile {
  lines: number;
  sighted?: Sighted;
  isNewestFirst: boolean;
  hasGuessed: boolean;
  hasFailed: boolean;
}

const newFile = (): OpenFile => ({ lines: 0, isNewestFirst: false, hasGuessed: false, hasFailed: false });

export function createLedger(description: Description, options: ReadOptions & Reporters): Ledger {
  const notes = createFileNotes(description, options);
  const counts: InputCounts = { events: 0, skipped: 0, untimed: 0, evicted: 0 };
  const places = new Map<Part, PartPlace>();
  let file = newFile();

  return {
    enter(part, { remarks, isNewestFirst, end }) {
      const { path, range } = part;
      if (!part.isContinued) file.isNewestFirst = isNewestFirst;
      places.set(part, { inFile: file.sighted?.count ?? 0, inAll: counts.events, isNewestFirst: file.isNewestFirst });
      for (const remark of remarks) {
        if ("problem" in remark) notes.problem(path, remark.problem, file.lines + remark.line);
        else if ("warning" in remark) notes.warning(path, remark.warning);
        else if (!file.hasGuessed) notes.warning(path, guessWarning(remark.guessedWord));
        file.hasGuessed ||= "guessedWord" in remark;
      }
      if (!end) return;
      counts.events += end.sighted.count;
      counts.skipped += end.skipped;
      counts.untimed += end.untimed;
      counts.evicted += end.evicted;
      file.lines += end.lines;
      file.sighted = file.sighted ? joinSighted(file.sighted, end.sighted) : end.sighted;
      if (end.failure !== undefined && !file.hasFailed) notes.failure(path, end.failure);
      file.hasFailed ||= end.failure !== undefined;
      if (range && range.end < Infinity) return;
      if (!file.hasFailed) notes.close(path, file.sighted);
      file = newFile();
    },
    placeOf: (part) => places.get(part)!,
    finish() {
      notes.end();
      return counts;
    },
  };
}
