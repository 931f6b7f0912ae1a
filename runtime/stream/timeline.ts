import type { Comparer } from "../collections/heap.ts";
import { nothing } from "../collections/nothing.ts";
import { elapsed, type Instant, type InstantReader, readerInto } from "../time/instant.ts";
import type { DetectorStats } from "../types.ts";
import { isArray } from "../values/fields.ts";
import { attempt, type Reader, turnTo } from "../values/reader.ts";
import type { Clock, Limits, Moment, Ordered, Stream, StreamSettings } from "./clock.ts";
import {
  createHeldEvents,
  type HeldEvent,
  type HeldEvents,
  type Performer,
  type SavedEvent,
  savedEventOf,
  type Task,
} from "./held-events.ts";
import { type Appointment, createAppointment, createSchedule, heldQueue } from "./schedule.ts";
import { type Arrival, createSources, suspectDoubt } from "./sources.ts";

/** How a module finds an event's place in time. */
export interface TimeFields {
  readTimestamp(reader: Reader): unknown;
  parseTime: InstantReader;
  readSource(reader: Reader): string;
  /** Only in a module with a tiebreaker. */
  readTiebreaker?(reader: Reader): unknown;
  compareTies?: Comparer<Ordered>;
  /** The longest `maxspan` that is finite, or 0. */
  longestSpan: number;
  hasNoSequence?: true;
}

/** What a timeline needs of its detector. */
export interface TimelineHost extends Limits {
  reader: Reader;
  totals: DetectorStats;
}

/** @stable */
export interface SavedTimeline {
  stream?: Stream;
  clocks?: [source: string, clock: Clock][];
  held: SavedEvent[];
}

/** In format 1: one clock for all, the events that waited for it, and one that was too far ahead of it. */
type SavedTimeline1 = [clock: unknown, held: unknown[], suspect?: unknown];

export type SetTimer<T> = (timer: Appointment, about: T) => void;

/** Puts the events that rules with state want in order, and runs their timers between them. */
export interface Timeline extends Pick<HeldEvents, "addTask" | "catchUp"> {
  settings: StreamSettings;
  /**
   * Takes the reader's event, and releases what its time has made due. `fits` is undefined if no rule wants it yet.
   * One that `mayGetTasks` is held even so.
   */
  admit<F>(fits: F | undefined, tasksOf: (fits: F, source: string) => Task[], mayGetTasks?: boolean): void;
  /** Is told of each event that is held, before any more are released. */
  onHold?: (entry: HeldEvent) => void;
  /** Does an event come before one that its key has already taken? If so it is counted as late, once. */
  countIfBehind(moment: Moment, taken: Moment): boolean;
  /** True while events are applied as they come, so that none can yet be applied before the one in hand. */
  isInStep(): boolean;
  /** A timer that is not set yet, for so many milliseconds after a time. */
  timerAfter(start: Instant, span: number, clock: Clock, queue: number): Appointment;
  /** Its timers wake once their clock has passed them, and the lane of what they are about has caught up with them. */
  timerSetter<T>(laneOf: (about: T) => string, wake: (about: T) => void): SetTimer<T>;
  cancel(timer: Appointment): void;
  /** The moment of an event that a snapshot of format 1 holds, with a clock for its source. */
  adopt(event: unknown, time: Instant): Moment;
  advanceTo(epochMs: number): void;
  letElapse(ms: number): void;
  end(): void;
  entryCount(): number;
  save(): SavedTimeline;
  restore(saved: SavedTimeline | SavedTimeline1): void;
}

/** How far past the longest window one event alone may move its source's clock, in milliseconds. */
const believedLead = 3_600_000;
/** Timers come after the events of the same time. */
const firstTimerRank = 2 ** 52;

/** Does `other` only seem later than `moment`, because their source's clock was set back between them? */
export function isFromBeforeSetBack({ lateness }: Limits, other: Moment, moment: Moment): boolean {
  return other.clock.source === moment.clock.source && moment.lateBy === 0 && elapsed(moment, other) > lateness;
}

export function createTimeline(fields: TimeFields, host: TimelineHost, performer: Performer): Timeline {
  const { readTimestamp, parseTime, readSource, readTiebreaker, compareTies, longestSpan, hasNoSequence } = fields;
  const { perform, retest } = performer;
  const { reader, totals, capacity, lateness } = host;
  const compare: Comparer<Ordered> = (left, right) =>
    left.ms - right.ms || left.ns - right.ns || compareTies?.(left, right) || left.rank - right.rank;
  // A module with no sequence loses no event for its time, so its counts of those go nowhere.
  const losses = hasNoSequence ? { ...totals } : totals;
  const timing: Stream = {
    serial: 0,
    realTime: 0,
    tick: { end: Infinity },
    floor: -Infinity,
    sweepAt: -Infinity,
    stalest: 0,
  };
  const horizon = believedLead + longestSpan + 2 * lateness;
  const settings: StreamSettings = { timing, compare, horizon, ...fields, ...host };
  const schedule = createSchedule(settings);
  const { entryCount, hold, addTask, performOn, catchUp, applyAsUntimed } = createHeldEvents(
    settings,
    schedule,
    performer,
  );
  const sources = createSources(settings, schedule, totals, (suspect) => {
    applyAsUntimed(suspect);
    losses.untimed++;
  });
  // It has the shape of a moment, since `elapsed` is quick only while it meets no more than four shapes.
  const arrival: Arrival = momentOf({ ms: 0, ns: 0, lateBy: 0 } as Arrival);
  const isInStep = (): boolean => lateness === 0 && entryCount() === 0;

  const readArrival = readerInto(arrival, parseTime);
  /** Writes the time of the reader's event into `arrival`, and gives its source. Null if it has no time. */
  const readTime = (): string | null => (readArrival(readTimestamp(reader)) ? readSource(reader) : null);

  function momentOf({ ms, ns, clock, lateBy }: Arrival, tiebreaker?: unknown): Moment {
    return { ms, ns, tiebreaker, rank: ++timing.serial, clock, lateBy };
  }

  function holdWith(event: unknown, moment: Moment, tasks: Task[], done?: string[]): void {
    const entry = hold(event, moment);
    for (const task of tasks) addTask(entry, task, done);
    timeline.onHold?.(entry);
  }

  function admitTimed(source: string, tasks: Task[], isWanted: boolean): void {
    const { event } = reader;
    const tiebreaker = isWanted ? readTiebreaker?.(reader) : undefined;
    // From here on the reader may be turned to other events.
    sources.locate(source, arrival);
    const { clock } = arrival;
    const isSuspect = clock.doubt === suspectDoubt;
    const moment = isWanted && momentOf(arrival, tiebreaker);
    const mustWait = isSuspect || !isInStep();
    if (arrival.lateBy > 0) losses.late++;
    if (moment && mustWait) holdWith(event, moment, tasks);
    if (!isSuspect) schedule.keepDue(clock);
    if (moment && !mustWait) for (let index = 0; index < tasks.length; index++) performOn(event, tasks[index]!, moment);
    if (entryCount() <= capacity) return;
    // The earliest event of this source is applied before it is due.
    const earliest = schedule.queueOf(clock, heldQueue)[0];
    totals.evicted++;
    if (!earliest) return;
    (earliest.about as HeldEvent).when.isHurried = true;
    earliest.keep(earliest);
  }

  function adopt(event: unknown, time: Instant): Moment {
    turnTo(reader, event);
    const clock = sources.adopt(attempt(readTime, reader) ?? "", time);
    return momentOf({ ...time, clock, lateBy: 0 }, readTiebreaker?.(reader));
  }

  const timeline: Timeline = {
    settings,
    addTask,
    catchUp,
    admit(fits, tasksOf, mayGetTasks) {
      // With no sequence and no waiting, time decides nothing.
      const source = hasNoSequence && isInStep() ? null : attempt(readTime, reader);
      const tasks = fits ? tasksOf(fits, source ?? "") : nothing;
      if (source !== null) return admitTimed(source, tasks, mayGetTasks || tasks.length > 0);
      losses.untimed++;
      tasks.forEach((task) => perform(task, null));
    },
    countIfBehind(moment, taken) {
      if (compare(taken, moment) <= 0 || isFromBeforeSetBack(host, taken, moment)) return false;
      if (!moment.lateBy && !moment.isCountedLate) totals.late++;
      return (moment.isCountedLate = true);
    },
    isInStep,
    timerAfter: ({ ms, ns }, span, clock, queue) =>
      createAppointment({ ms: ms + span, ns, rank: firstTimerRank + timing.serial++ }, clock, queue),
    timerSetter(laneOf, wake) {
      function keep(timer: Appointment): void {
        if (entryCount() > 0) catchUp(laneOf(timer.about as never), timer);
        // One of those events may have cancelled it.
        if (timer.heapPlace < 0) return;
        schedule.cancel(timer);
        wake(timer.about as never);
      }
      return (timer, about) => schedule.book(timer, keep, about);
    },
    cancel: schedule.cancel,
    adopt,
    advanceTo(ms) {
      timing.isDriven = true;
      timing.floor = Math.max(timing.floor, ms);
      schedule.keepUpTo({ ms, ns: 0 });
    },
    letElapse(ms) {
      timing.isDriven = true;
      timing.tick.end = timing.realTime += ms;
      timing.tick = { end: Infinity };
      schedule.keepAfterSilence();
    },
    end() {
      schedule.keepUpTo({ ms: Infinity, ns: 0 });
      timing.floor = -Infinity;
      sources.mainClocks.end();
    },
    entryCount,
    save: () => ({
      stream: timing,
      clocks: sources.mainClocks.save(),
      held: schedule
        .awaitedClocks()
        .flatMap((clock) => schedule.queueOf(clock, heldQueue))
        .map(({ about }) => savedEventOf(about as HeldEvent)),
    }),
    restore(saved) {
      const {
        stream,
        clocks = [],
        held,
      }: SavedTimeline = isArray(saved) ? { held: [...saved[1], saved[2]].map((event) => ({ event })) } : saved;
      Object.assign(timing, stream);
      sources.mainClocks.restore(clocks);
      for (const { event, moment, done } of held) {
        turnTo(reader, event);
        const source = attempt(readTime, reader);
        if (source === null) continue;
        const tasks = retest(source);
        holdWith(event, moment ?? adopt(event, arrival), tasks, done);
      }
    },
  };
  return timeline;
}
