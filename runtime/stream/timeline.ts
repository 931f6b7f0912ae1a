import type { Comparer } from "../collections/heap.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { DetectorStats } from "../types.ts";
import { detached } from "../values/fields.ts";
import { attempt, type Reader, turnTo } from "../values/reader.ts";
import { type Clock, createClock, type Moment, type Ordered, type Stream, type StreamSettings } from "./clock.ts";
import { createHeldEvents, type HeldEvent, type SavedEvent } from "./held-events.ts";
import { createLanes, noTasks, type Task } from "./lanes.ts";
import { type Appointment, createAppointment, createSchedule } from "./schedule.ts";
import { type SweepBudget, watchSilence } from "./silence.ts";
import { createSources, suspectDoubt } from "./sources.ts";

/** How a module finds an event's place in time. */
export interface TimeFields {
  readTime(reader: Reader, time: Instant): boolean;
  readSource(reader: Reader): string;
  readTiebreaker?(reader: Reader): unknown;
  compareTiebreakers?: Comparer<unknown>;
  /** The longest `maxspan` that is finite, or 0. Left out in a module with no sequence, which loses no event for its time. */
  longestSpan?: number;
}

/** What a timeline needs of its detector. */
export interface TimelineHost extends Pick<StreamSettings, "maxKeys" | "maxLateness" | "maxSilence"> {
  reader: Reader;
  stats: DetectorStats;
}

/** @stable */
export interface SavedTimeline {
  stream?: Stream & SweepBudget;
  clocks?: [source: string, clock: Clock][];
  held: SavedEvent[];
}

/** Puts the events that rules with state want in order, and runs their timers between them. */
export interface Timeline {
  compare: Comparer<Ordered>;
  /**
   * Takes the reader's event, and releases what its time has made due. `fits` is undefined if no rule wants it yet.
   * One that `mayGetTasks` is held even so.
   */
  admit<F>(fits: F | undefined, tasksOf: (fits: F, source: string) => Task[], mayGetTasks?: boolean): void;
  addTasks(entry: HeldEvent, tasks: Task[]): void;
  /** Is told of each event that is held, before any more are released. */
  onHold?: (entry: HeldEvent) => void;
  catchUp(lane: string, upTo: Ordered): void;
  /** There is a tiebreaker, and no waiting that would put the events of one time in its order. */
  canMisorderTies: boolean;
  /** Does an event come before one that its key has already taken? If so it is counted as late, once. */
  countIfBehind(moment: Moment, taken: Moment): boolean;
  /** True while events are applied as they come, so that none can yet be applied before the one in hand. */
  isInStep(): boolean;
  /** Does `other` only seem later than `moment`, because their source's clock was set back between them? */
  isFromBeforeSetBack(other: Moment, moment: Moment): boolean;
  hasPassed(clock: Clock, time: Instant): boolean;
  /** A timer that is not set yet. */
  timerAt(deadline: Instant, clock: Clock, queue: number): Appointment;
  /** Gives a function that sets timers. One wakes once its clock has passed it, and its lane has caught up with it. */
  timersOf<T>(
    laneOf: (key: string) => string,
    wake: (about: T, timer: Appointment) => void,
  ): (timer: Appointment, key: string, about: T) => void;
  cancel(timer: Appointment): void;
  /** The moment of an event that a snapshot of format 1 holds, with a clock for its source. */
  adopt(event: unknown, time: Instant): Moment;
  advance(epochMs: number): void;
  elapse(ms: number): void;
  end(): void;
  size(): number;
  save(): SavedTimeline;
  /** `retest` gives the tasks of the reader's event. */
  restore(saved: SavedTimeline, retest: (source: string) => Task[]): void;
}

/** How far past the longest window one event alone may move its source's clock, in milliseconds. */
const believedLead = 3_600_000;
/** Timers come after the events of the same time. */
const firstTimerRank = 2 ** 52;

export function createTimeline(fields: TimeFields, host: TimelineHost): Timeline {
  const { readTime, readSource, readTiebreaker, compareTiebreakers, longestSpan } = fields;
  const { reader, stats, maxKeys, maxLateness } = host;
  const compare: Comparer<Ordered> = (left, right) =>
    left.ms - right.ms ||
    left.ns - right.ns ||
    compareTiebreakers?.(left.tiebreaker ?? null, right.tiebreaker ?? null) ||
    left.rank - right.rank;
  const horizon = believedLead + (longestSpan ?? 0) + 2 * maxLateness;
  const settings: StreamSettings = { ...host, compare, horizon, hasTiebreaker: !!readTiebreaker };
  const hasSequence = longestSpan !== undefined;
  const stream: Stream & SweepBudget = {
    serial: 0,
    realTime: 0,
    tick: { end: Infinity },
    floor: -Infinity,
    isDriven: false,
    credit: 0,
    isWanted: false,
  };
  const schedule = createSchedule(stream, settings);
  const lanes = createLanes(settings);
  const held = createHeldEvents(schedule, lanes);
  const { mainClocks, place, clear } = createSources(stream, settings, schedule, () => stats.evicted++, giveUpSuspect);
  const hear = watchSilence(stream, settings, schedule, () => mainClocks.save().map(([, clock]) => clock));
  const time: Instant = { ms: 0, ns: 0 };

  const sourceInHand = (): string => attempt(readSource, reader) ?? "";
  const tiebreakerInHand = (): unknown => readTiebreaker && detached(attempt(readTiebreaker, reader));

  function momentOf({ ms, ns }: Instant, tiebreaker: unknown, clock: Clock, lateBy: number): Moment {
    return { ms, ns, tiebreaker, rank: ++stream.serial, clock, lateBy, isCountedLate: lateBy > 0, isHurried: false };
  }

  function giveUpSuspect(clock: Clock): void {
    held.applyAsUntimed(clock);
    if (hasSequence) stats.untimed++;
  }

  function hold(event: unknown, moment: Moment, tasks: Task[], done?: string[]): void {
    const entry = held.hold(event, moment, tasks, done);
    timeline.onHold?.(entry);
  }

  function admitTimed(source: string, tasks: Task[], isWanted: boolean): void {
    const { event } = reader;
    const tiebreaker = isWanted && tiebreakerInHand();
    // From here on the reader may be turned to other events.
    const { clock, lateBy, step } = place(source, time);
    stream.serial++;
    const isSuspect = clock.doubt === suspectDoubt;
    if (lateBy > 0 && hasSequence) stats.late++;
    hear(clock, step);
    if (isWanted) {
      const moment = momentOf(time, tiebreaker, clock, lateBy);
      if (maxLateness > 0 || held.size() > 0 || isSuspect) {
        hold(event, moment, tasks);
      } else {
        schedule.keepDue(clock);
        for (const task of tasks) task.apply(moment);
        return;
      }
    }
    if (!isSuspect) schedule.keepDue(clock);
    if (held.size() <= maxKeys) return;
    stats.evicted++;
    held.hurry(clock);
  }

  const isFromBeforeSetBack: Timeline["isFromBeforeSetBack"] = (other, moment) =>
    other.clock.source === moment.clock.source && moment.lateBy === 0 && elapsed(moment, other) > maxLateness;

  function adopt(event: unknown, at: Instant): Moment {
    turnTo(reader, event);
    const source = sourceInHand();
    const clock = mainClocks.get(source) ?? createClock(stream, source, at, 0);
    if (elapsed(clock, at) > 0) Object.assign(clock, { ms: at.ms, ns: at.ns });
    mainClocks.set(source, clock);
    hear(clock, 0);
    return momentOf(at, tiebreakerInHand(), clock, 0);
  }

  const timeline: Timeline = {
    compare,
    addTasks: held.addTasks,
    admit(fits, tasksOf, mayGetTasks = false) {
      // With no sequence and no waiting, time decides nothing.
      const isTimed = (hasSequence || maxLateness > 0 || held.size() > 0) && attempt(readTime, reader, time);
      const source = isTimed ? sourceInHand() : "";
      const tasks = fits ? tasksOf(fits, source) : noTasks;
      if (isTimed) return admitTimed(source, tasks, mayGetTasks || tasks.length > 0);
      if (hasSequence) stats.untimed++;
      for (const task of tasks) task.apply(null);
    },
    catchUp: lanes.catchUp,
    canMisorderTies: settings.hasTiebreaker && maxLateness === 0,
    countIfBehind(moment, taken) {
      if (compare(taken, moment) <= 0 || isFromBeforeSetBack(taken, moment)) return false;
      if (!moment.isCountedLate) stats.late++;
      moment.isCountedLate = true;
      return true;
    },
    isInStep: () => maxLateness === 0 && held.size() === 0,
    isFromBeforeSetBack,
    hasPassed: (clock, at) => Math.max(elapsed(at, clock), stream.floor - at.ms) > maxLateness,
    timerAt: (deadline, clock, queue) =>
      createAppointment(deadline, null, firstTimerRank + stream.serial++, clock, queue),
    timersOf(laneOf, wake) {
      function keep(this: Appointment): void {
        if (held.size() > 0) lanes.catchUp(laneOf(this.aboutKey), this);
        const isCancelled = this.place < 0;
        schedule.remove(this);
        if (!isCancelled) wake(this.about as never, this);
      }
      return (timer, key, about) => {
        timer.keep = keep;
        timer.about = about;
        timer.aboutKey = key;
        schedule.add(timer);
      };
    },
    cancel: schedule.remove,
    adopt,
    advance(epochMs) {
      stream.isDriven = true;
      stream.floor = Math.max(stream.floor, epochMs);
      schedule.keepUpTo({ ms: epochMs, ns: 0 });
    },
    elapse(ms) {
      stream.isDriven = true;
      stream.realTime += ms;
      stream.tick.end = stream.realTime;
      stream.tick = { end: Infinity };
      schedule.keepAfterSilence();
    },
    end() {
      schedule.keepUpTo({ ms: Infinity, ns: 0 });
      stream.floor = -Infinity;
      clear();
    },
    size: held.size,
    save: () => ({
      stream,
      clocks: mainClocks.save(),
      held: held.save(),
    }),
    restore(saved, retest) {
      Object.assign(stream, saved.stream);
      mainClocks.restore(saved.clocks ?? []);
      for (const { event, moment, done } of saved.held) {
        turnTo(reader, event);
        if (!attempt(readTime, reader, time)) continue;
        const tasks = retest(sourceInHand());
        hold(event, moment ?? adopt(event, time), tasks, done);
      }
    },
  };
  return timeline;
}
