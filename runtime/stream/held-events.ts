// Events that wait to be put in order. Each has an appointment with its source's clock, and a task in each of its lanes.
// A lane holds the waiting events of one key of one rule, from whichever sources. Before one of them is applied the
// earlier ones are, so a shared key sees its events in order, and no other key or rule is hurried by that.
import { type HeapItem, heapPush, heapRemove } from "../collections/heap.ts";
import { asYoung } from "../collections/young.ts";
import type { Clock, Moment, Ordered, StreamSettings } from "./clock.ts";
import { type Appointment, createAppointment, heldQueue, type Schedule } from "./schedule.ts";

/** What one event means to one lane. */
export interface Task {
  lane: string;
  /** The moment is null for an event with no usable time. */
  perform(moment: Moment | null): void;
}

interface WaitingTask extends Task, HeapItem {
  when: Moment;
  /** Among the tasks of its event. */
  order: number;
}

export interface HeldEvent {
  event: unknown;
  when: Moment;
  tasks: Task[];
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
  addTask(entry: HeldEvent, task: Task): void;
  /** Applies the lane's tasks up to and including this place in the order. */
  catchUp(lane: string, upTo: Ordered): void;
  /** Applies the events of a clock as if they had no time. */
  applyAsUntimed(clock: Clock): void;
}

export const noTasks: never[] = [];

export const isWaiting = (task: Task): boolean => (task as WaitingTask).place >= 0;

export const isHeld = (entry: HeldEvent): boolean => entry.event !== null;

export function createHeldEvents({ compare }: StreamSettings, schedule: Schedule): HeldEvents {
  let count = 0;
  const lanes = new Map<string, WaitingTask[]>();
  const compareTasks = (left: WaitingTask, right: WaitingTask): number =>
    compare(left.when, right.when) || left.order - right.order;

  function runTask(task: WaitingTask, moment: Moment | null): void {
    const lane = lanes.get(task.lane)!;
    heapRemove(lane, task, compareTasks);
    if (lane.length === 0) lanes.delete(task.lane);
    task.perform(moment);
  }

  function catchUp(lane: string, upTo: Ordered): void {
    for (let task; (task = lanes.get(lane)?.[0]) && compare(task.when, upTo) <= 0;) runTask(task, task.when);
  }

  function letGo(appointment: Appointment, isUntimed?: boolean): void {
    const entry = appointment.about as HeldEvent;
    for (const task of entry.tasks as WaitingTask[]) {
      if (!isWaiting(task)) continue;
      if (isUntimed) runTask(task, null);
      else catchUp(task.lane, task.when);
    }
    schedule.cancel(appointment);
    count--;
    // A list may still hold the entry, and must not keep the event alive.
    entry.event = null;
    entry.tasks = noTasks;
  }

  return {
    entryCount: () => count,
    hold(event, when) {
      const appointment = asYoung(createAppointment(when, when.clock, heldQueue));
      appointment.keep = letGo;
      schedule.book(appointment);
      count++;
      // The list is no literal, for the reason that `asYoung` gives.
      return (appointment.about = asYoung({ event, when, tasks: Array.of<Task>() }));
    },
    addTask({ when, tasks }, task) {
      const lane = lanes.get(task.lane) ?? [];
      lanes.set(task.lane, lane);
      heapPush(lane, Object.assign(task as WaitingTask, { when, order: tasks.push(task) }), compareTasks);
    },
    catchUp,
    applyAsUntimed(clock) {
      for (const appointment of [...schedule.queueOf(clock, heldQueue)]) letGo(appointment, true);
    },
  };
}
