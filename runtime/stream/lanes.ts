// A lane holds the waiting events of one key of one rule, from whichever sources. Before one of them is applied the
// earlier ones are, so a shared key sees its events in order, and no other key or rule is hurried by that.
import { type HeapItem, heapPush, heapRemove } from "../collections/heap.ts";
import type { Moment, Ordered, StreamSettings } from "./clock.ts";

/** What one event means to one lane. */
export interface Task extends HeapItem {
  lane: string;
  /** The moment is null for an event with no usable time. */
  apply(moment: Moment | null): void;
  /** The rest are set if it has to wait. */
  moment: Moment | null;
  /** Among the tasks of its event. */
  order: number;
  /** Its lane's tasks, which spares looking the lane up again. */
  queued: Task[];
}

export const noTasks: never[] = [];

export interface Lanes {
  add(task: Task): void;
  remove(task: Task): void;
  /** Applies the lane's tasks up to and including this place in the order. */
  catchUp(lane: string, upTo: Ordered): void;
  catchUpWith(task: Task): void;
}

export function createLanes({ compare }: StreamSettings): Lanes {
  const lanes = new Map<string, Task[]>();
  const compareTasks = (left: Task, right: Task): number =>
    compare(left.moment!, right.moment!) || left.order - right.order;

  function remove(task: Task): void {
    heapRemove(task.queued, task, compareTasks);
    if (task.queued.length === 0) lanes.delete(task.lane);
  }

  function applyUpTo(tasks: Task[], upTo: Ordered): void {
    while (tasks.length > 0 && compare(tasks[0]!.moment!, upTo) <= 0) {
      const task = tasks[0]!;
      remove(task);
      task.apply(task.moment);
    }
  }

  return {
    add(task) {
      task.queued = lanes.get(task.lane) ?? [];
      if (task.queued.length === 0) lanes.set(task.lane, task.queued);
      heapPush(task.queued, task, compareTasks);
    },
    remove,
    catchUp: (lane, upTo) => applyUpTo((lanes.size > 0 && lanes.get(lane)) || noTasks, upTo),
    catchUpWith: ({ queued, moment }) => applyUpTo(queued, moment!),
  };
}
