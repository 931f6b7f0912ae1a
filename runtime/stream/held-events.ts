// Events that wait to be put in order. Each has an appointment with its source's clock, and a task in each of its lanes.
// A lane holds the waiting events of one key of one rule, from whichever sources. Before one of them is applied the
// earlier ones are, so a shared key sees its events in order, and no other key or rule is hurried by that.
import { type HeapItem, heapPush, heapRemove } from "../collections/heap.ts";
import { nothing } from "../collections/nothing.ts";
import { turnTo } from "../values/reader.ts";
import type { Clock, Moment, Ordered, StreamSettings } from "./clock.ts";
import { type Appointment, createAppointment, heldQueue, type Schedule } from "./schedule.ts";

/** What one event means to one lane. */
export type Task = object;

/** Knows what tasks mean. */
export interface Performer {
  laneOfTask(task: Task): string;
  /** The reader is on the task's event. The moment is null if that has no usable time. */
  perform(task: Task, moment: Moment | null): void;
  /** The tasks of the reader's event, which a snapshot held. */
  retest(source: string): Task[];
}

/** The task of a held event. It is in its lane until it has been performed. */
export interface HeldTask extends HeapItem {
  task: Task;
  entry: HeldEvent;
  /** Among the tasks of its event. */
  order: number;
  laneName: string;
  waiting: HeldTask[];
}

export interface HeldEvent {
  event: unknown;
  when: Moment;
  tasks: HeldTask[];
}

/** Format 1 saved only the event. @stable */
export interface SavedEvent {
  event: unknown;
  moment?: Moment;
  /** The lanes that have taken the event already. */
  done?: string[];
}

export interface HeldEvents {
  entryCount(): number;
  hold(event: unknown, moment: Moment): HeldEvent;
  /** `done` names the lanes that have taken the event already. */
  addTask(entry: HeldEvent, task: Task, done?: string[]): void;
  performOn(event: unknown, task: Task, moment: Moment | null): void;
  /** Applies the lane's tasks up to and including this place in the order. */
  catchUp(lane: string, upTo: Ordered): void;
  /** Applies the events of a clock as if they had no time. */
  applyAsUntimed(clock: Clock): void;
}

export const isHeld = (entry: HeldEvent): boolean => entry.event !== null;

export const savedEventOf = ({ event, when, tasks }: HeldEvent): SavedEvent => ({
  event,
  moment: when,
  done: tasks.filter((task) => task.heapPlace < 0).map((task) => task.laneName),
});

export function createHeldEvents(
  { compare, reader }: StreamSettings,
  schedule: Schedule,
  { laneOfTask, perform }: Performer,
): HeldEvents {
  let count = 0;
  const lanes = new Map<string, HeldTask[]>();
  const compareTasks = (left: HeldTask, right: HeldTask): number =>
    compare(left.entry.when, right.entry.when) || left.order - right.order;

  function performOn(event: unknown, task: Task, moment: Moment | null): void {
    if (reader.event !== event) turnTo(reader, event);
    perform(task, moment);
  }

  function runTask(held: HeldTask, moment: Moment | null): void {
    heapRemove(held.waiting, held, compareTasks);
    if (held.waiting.length === 0) lanes.delete(held.laneName);
    performOn(held.entry.event, held.task, moment);
  }

  function runUpTo(waiting: HeldTask[], upTo: Ordered): void {
    while (waiting.length > 0 && compare(waiting[0]!.entry.when, upTo) <= 0)
      runTask(waiting[0]!, waiting[0]!.entry.when);
  }

  function letGo(appointment: Appointment, isUntimed?: boolean): void {
    const entry = appointment.about as HeldEvent;
    for (const held of entry.tasks) {
      if (held.heapPlace < 0) continue;
      if (isUntimed) runTask(held, null);
      else runUpTo(held.waiting, entry.when);
    }
    schedule.cancel(appointment);
    count--;
    // A list may still hold the entry, and must not keep the event alive.
    entry.event = null;
    entry.tasks = nothing;
  }

  return {
    entryCount: () => count,
    hold(event, when) {
      const entry = { event, when, tasks: [] };
      schedule.book(createAppointment(when, when.clock, heldQueue), letGo, entry);
      count++;
      return entry;
    },
    addTask(entry, task, done) {
      const laneName = laneOfTask(task);
      const waiting = lanes.get(laneName) ?? [];
      const held = { task, entry, order: entry.tasks.length, laneName, waiting, heapPlace: -1 };
      entry.tasks.push(held);
      if (done?.includes(laneName)) return;
      if (waiting.length === 0) lanes.set(laneName, waiting);
      heapPush(waiting, held, compareTasks);
    },
    performOn,
    catchUp: (lane, upTo) => runUpTo(lanes.get(lane) ?? nothing, upTo),
    applyAsUntimed(clock) {
      for (const appointment of [...schedule.queueOf(clock, heldQueue)]) letGo(appointment, true);
    },
  };
}
