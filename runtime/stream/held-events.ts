// Events that wait to be put in order. Each has an appointment with its source's clock, and a task in each of its lanes.
import type { Clock, Moment } from "./clock.ts";
import { type Lanes, noTasks, type Task } from "./lanes.ts";
import { type Appointment, createAppointment, heldQueue, type Schedule } from "./schedule.ts";

export interface HeldEvent {
  appointment: Appointment;
  event: unknown;
  moment: Moment;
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
  size(): number;
  hold(event: unknown, moment: Moment, tasks: Task[], done?: string[]): HeldEvent;
  addTasks(entry: HeldEvent, tasks: Task[], done?: string[]): void;
  /** Applies the earliest event of a clock before it is due. */
  hurry(clock: Clock): void;
  /** Applies the events of a clock as if they had no time. */
  applyAsUntimed(clock: Clock): void;
  save(): SavedEvent[];
}

const isWaiting = (task: Task): boolean => task.place >= 0;
export const isHeld = (entry: HeldEvent): boolean => entry.appointment.place >= 0;

export function createHeldEvents(schedule: Schedule, lanes: Lanes): HeldEvents {
  let size = 0;
  const heldBy = (clock: Clock): HeldEvent[] =>
    schedule.queueOf(clock, heldQueue).map(({ about }) => about as HeldEvent);

  function letGo(entry: HeldEvent): void {
    schedule.remove(entry.appointment);
    size--;
    // A list may still hold the entry, and must not keep the event alive.
    entry.event = null;
    entry.tasks = noTasks;
  }

  function release(this: Appointment): void {
    const entry = this.about as HeldEvent;
    for (const task of entry.tasks) if (isWaiting(task)) lanes.catchUpWith(task);
    letGo(entry);
  }

  function addTasks(entry: HeldEvent, tasks: Task[], done?: string[]): void {
    for (const task of tasks) {
      task.moment = entry.moment;
      task.order = entry.tasks.push(task);
      if (!done?.includes(task.lane)) lanes.add(task);
    }
  }

  return {
    size: () => size,
    hold(event, moment, tasks, done) {
      const appointment = createAppointment(moment, moment.tiebreaker, moment.rank, moment.clock, heldQueue);
      const entry = { appointment, event, moment, tasks: [] };
      addTasks(entry, tasks, done);
      appointment.keep = release;
      appointment.about = entry;
      schedule.add(appointment);
      size++;
      return entry;
    },
    addTasks,
    hurry(clock) {
      const [earliest] = schedule.queueOf(clock, heldQueue);
      if (!earliest) return;
      (earliest.about as HeldEvent).moment.isHurried = true;
      earliest.keep();
    },
    applyAsUntimed(clock) {
      for (const entry of heldBy(clock)) {
        const tasks = entry.tasks.filter(isWaiting);
        letGo(entry);
        tasks.forEach(lanes.remove);
        for (const task of tasks) task.apply(null);
      }
    },
    save: () =>
      [...schedule.clocks()].flatMap(heldBy).map(({ event, moment, tasks }) => ({
        event,
        moment,
        done: tasks.filter((task) => !isWaiting(task)).map((task) => task.lane),
      })),
  };
}
