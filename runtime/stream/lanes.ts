// A lane holds the waiting events of one key of one rule, from whichever sources. Before one of them is applied the
// earlier ones are, so a shared key sees its events in order, and no other key or rule is hurried by that.
import { type HeapItem, heapPush, heapRemove } from "../collections/heap.ts";
import type { Moment, Ordered, StreamSettings } from "./clock.ts";

/** What one event means to one lane. */
export interface Task {
  lane: string;
  /** The moment is null for an event with no usable time. */
  apply(moment: Moment | null): void;
}

export interface WaitingTask extends Task, HeapItem {
  moment: Moment;
  /** Among the tasks of its event. */
  order: number;
}

export interface Lanes {
  add(task: WaitingTask): void;
  remove(task: WaitingTask): void;
  /** Applies the lane's tasks up to and including this place in the order. */
  catchUp(lane: string, upTo: Ordered): void;
}

export function createLanes({ compare }: StreamSettings): Lanes {
  const lanes = new Map<string, WaitingTask[]>();
  const compareTasks = (left: WaitingTask, right: WaitingTask): number =>
    compare(left.moment, right.moment) || left.order - right.order;

  function remove(task: WaitingTask): void {
    const tasks = lanes.get(task.lane)!;
    heapRemove(tasks, task, compareTasks);
    if (tasks.length === 0) lanes.delete(task.lane);
  }

  return {
    add(task) {
      if (!lanes.has(task.lane)) lanes.set(task.lane, []);
      heapPush(lanes.get(task.lane)!, task, compareTasks);
    },
    remove,
    catchUp(lane, upTo) {
      const tasks = (lanes.size > 0 && lanes.get(lane)) || [];
      while (tasks.length > 0 && compare(tasks[0].moment, upTo) <= 0) {
        const task = tasks[0];
        remove(task);
        task.apply(task.moment);
      }
    },
  };
}
