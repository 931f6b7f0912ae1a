// Reads parts of files, in whichever thread, and runs the module's own tests on their events. Rules without state match
// here. For the others it only notes which stages an event fits.
import {
  createPartReader,
  type Direction,
  isNewestFirst,
  type Line,
  type Part,
  type ReadControl,
  type ReadOptions,
  reasonOf,
  soughtFor,
  stepTo,
} from "../../files/index.ts";
import type { Diversion, VisitsOfRule } from "../../runtime/detector/detector.ts";
import type { Unit } from "../../runtime/detector/program.ts";
import { descriptionOf, timeReaderOf } from "../../runtime/search/order.ts";
import type { DetectorOptions, GeneratedModule, Match } from "../../runtime/types.ts";
import { rulesWithState } from "../built-module.ts";
import type { Batch, Remark } from "./batch.ts";
import { createBorrowing } from "./borrowing.ts";
import { createKeeper } from "./keeper.ts";
import { createKeyHasher } from "./key-hashes.ts";
import { type Identified, isWholeLine, pack } from "./packing.ts";

/** All of it is data, so that it can go to another thread. */
export interface SiftSettings extends ReadOptions {
  /** What `now()` gives. */
  now: number;
  /** Lines may be skipped, or parsed by their layouts, once so many bytes of a part are read. */
  bytesForShortcuts: number;
  /** No line is skipped. */
  checkInput?: boolean;
  /** Matches of single events will be put in order too. */
  ordersMatches?: boolean;
}

export interface SiftControl extends ReadControl {
  /** Batches stay in this thread, so they are sent at once and their matches are not packed. */
  isLocal: boolean;
  send(batch: Batch): Promise<void>;
}

/** Gives the last batch of the part. */
export type Sifter = (part: Part, control: SiftControl) => Promise<Batch>;

const bytesReadForBatch = 4 * 1024 * 1024;
const bytesHeldForBatch = 1024 * 1024;
const usualEventBytes = 1000;
/** A file's direction in time is judged by its first steps, or its first events if it takes few steps. */
const stepsToJudge = 100;
const eventsToJudge = 10_000;

const emptyBatch = (): Batch => ({ bytesRead: 0, matched: [], remarks: [], weight: 0, isNewestFirst: false });

export function createSifter(module: GeneratedModule, settings: SiftSettings): Sifter {
  const description = descriptionOf(module);
  const withState = rulesWithState(module);
  const keepsAll = withState.size > 0 && !description.reaches;
  const isOrdered = withState.size > 0 || !!settings.ordersMatches;
  const countsUntimed = module.rules.some(({ kind }) => kind === "sequence");
  const timeOf = timeReaderOf(description);
  const sought = !settings.checkInput && description.needs ? soughtFor(description.needs) : undefined;
  let matchedRules: string[] = [];
  let fits: Unit[] | undefined;
  let visitsOf: VisitsOfRule | undefined;
  const loneUnits: Unit[] = [];
  // The keeper tells units apart by identity, and nothing here calls their tests.
  const unitOf = (stage: number): Unit => (loneUnits[stage] ??= [null as never, 0, stage]);
  const options: DetectorOptions & Diversion = {
    now: () => settings.now,
    // A module that cannot be diverted runs its rules with state here too, to no purpose.
    maxKeys: 1,
    onMatch({ rule }: Match) {
      if (!withState.has(rule)) matchedRules.push(rule);
    },
    divert(stages, visitsOfRule) {
      fits = typeof stages?.[0] === "number" ? (stages as number[]).map(unitOf) : (stages as Unit[] | undefined);
      visitsOf = visitsOfRule;
    },
  };
  const detector = module.createDetector(options);
  // A module that cannot be diverted keeps events in its state.
  const borrowing = createBorrowing(!keepsAll);
  const evictedSoFar = (): number => (keepsAll ? 0 : detector.stats().evicted);

  return async (part, { isLocal, send, ...control }) => {
    const evictedBefore = evictedSoFar();
    const direction: Direction = { time: null, rises: 0, falls: 0 };
    let isJudging = isOrdered && !part.isContinued;
    const keeper = createKeeper(createKeyHasher(description, () => visitsOf));
    let batch = emptyBatch();
    let untimed = 0;
    let bytesRead = 0;

    function onEvent(event: Identified["event"], id: string | undefined, number: number, line?: Line): void {
      fits = undefined;
      detector.push(event);
      const isKept = keepsAll || fits !== undefined;
      const isMatched = matchedRules.length > 0;
      const time = isJudging || countsUntimed || (isOrdered && (isKept || isMatched)) ? timeOf(event) : null;
      if (countsUntimed && !time) untimed++;
      if (isJudging) {
        stepTo(direction, time && { ...time });
        isJudging = direction.rises + direction.falls < stepsToJudge && number < eventsToJudge;
      }
      if (isKept && part.range && isWholeLine({ event, id }, line)) {
        keeper.keep(time, number, fits, part.range.start + line.position, line.length);
      } else if (isKept) {
        keeper.keepPacked(time, number, fits, pack({ event, id }, line));
      }
      borrowing.count(isMatched);
      if (!isMatched) return;
      const found = isLocal && !borrowing.mayBeLent() ? { event, id } : pack({ event, id }, line);
      batch.matched.push({ found, number, hasTime: !!time, rules: matchedRules });
      batch.weight += typeof found === "string" ? found.length : (line?.length ?? usualEventBytes) * 3;
      matchedRules = [];
    }

    function remark(made: Remark): void {
      batch.remarks.push(made);
      batch.weight += usualEventBytes;
    }

    function takeBatch(): Batch {
      const taken = { ...batch, kept: keeper.takeBatch(), isNewestFirst: isNewestFirst(direction) };
      batch = emptyBatch();
      return taken;
    }

    function onChunk(): Promise<void> | undefined {
      const isUrgent = isLocal && batch.weight > 0;
      const isFull = batch.bytesRead >= bytesReadForBatch || batch.weight + keeper.textBytes() >= bytesHeldForBatch;
      const needsDirection = isJudging && settings.ordersMatches;
      return (isUrgent || isFull) && !needsDirection ? send(takeBatch()) : undefined;
    }

    const reader = createPartReader(part, description, {
      ...settings,
      ...control,
      onEvent,
      onChunk,
      onRead(bytes) {
        batch.bytesRead += bytes;
        bytesRead += bytes;
      },
      onProblem: (problem, line) => remark({ problem, line }),
      onWarning: (warning) => remark({ warning }),
      onGuess: (guessedWord) => remark({ guessedWord }),
      lender: () => (bytesRead < settings.bytesForShortcuts ? undefined : borrowing.parser()),
      sieving: sought && {
        sought,
        countsUntimed,
        wantsAllEvents: () => isJudging || bytesRead < settings.bytesForShortcuts,
      },
    });
    const failure = await reader.read().then(() => undefined, reasonOf);
    return { ...takeBatch(), end: { ...reader.summary(), untimed, evicted: evictedSoFar() - evictedBefore, failure } };
  };
}
