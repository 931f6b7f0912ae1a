// Events that wait to be put in order. Each has an appointment with its source's clock, and a task in each of its lanes.
import type { Clock, Moment } from "./clock.ts";
import { type Lanes, noTasks, type Task, type WaitingTask } from "./lanes.ts";
import { type Appointment, createAppointment, heldQueue, type Schedule } from "./schedule.ts";

interface HeldEvent {
  appointment: Appointment;
  event: unknown;
  moment: Moment;
  tasks: WaitingTask[];
}

/** Format 1 saved only the event. @stable */
export interface SavedEvent {
  event: unknown;
  moment?: Moment;
  /** The lanes that have taken the event already. */
  done?: string[];
}

export interface HeldEvents {
  all: ReadonlySet<unknown>;
  hold(event: unknown, moment: Moment, tasks: Task[], done?: string[]): void;
  /** Applies the earliest event of a clock before it is due. */
  hurry(clock: Clock): void;
  /** Applies the events of a clock as if they had no time. */
  applyAsUntimed(clock: Clock): void;
  save(): SavedEvent[];
}

const isWaiting = (task: WaitingTask): boolean => task.place >= 0;

export function createHeldEvents(schedule: Schedule, lanes: Lanes): HeldEvents {
  const all = new Set<HeldEvent>();

  function letGo(entry: HeldEvent): void {
    schedule.remove(entry.appointment);
    all.delete(entry);
  }

  function release(this: Appointment): void {
    const entry = this.about as HeldEvent;
    for (const task of entry.tasks) if (isWaiting(task)) lanes.catchUpWith(task);
    letGo(entry);
  }

  return {
    all,
    hold(event, moment, tasks, done) {
      const appointment = createAppointment(moment, moment.tiebreaker, moment.rank, moment.clock, heldQueue);
      const waiting = tasks.map(({ lane, apply }, order) => ({
        lane,
        apply,
        moment,
        order,
        place: -1,
        queued: noTasks,
      }));
      const entry = { appointment, event, moment, tasks: waiting };
      for (const task of waiting) if (!done?.includes(task.lane)) lanes.add(task);
      appointment.keep = release;
      appointment.about = entry;
      schedule.add(appointment);
      all.add(entry);
    },
    hurry(clock) {
      const [earliest] = schedule.queueOf(clock, heldQueue);
      if (!earliest) return;
      (earliest.about as HeldEvent).moment.isHurried = true;
      earliest.keep();
    },
    applyAsUntimed(clock) {
      for (const entry of schedule.queueOf(clock, heldQueue).map(({ about }) => about as HeldEvent)) {
        const tasks = entry.tasks.filter(isWaiting);
        letGo(entry);
        tasks.forEach(lanes.remove);
        for (const task of tasks) task.apply(null);
      }
    },
    save: () =>
      [...all].map(({ event, moment, tasks }) => ({
        event,
        moment,
        done: tasks.filter((task) => !isWaiting(task)).map((task) => task.lane),
      })),
  };
}
