import { elapsed, type Instant } from "../time/instant.ts";
import { joinKeys, passesCheck } from "./keys.ts";
import type { Host, Machine } from "./machine.ts";
import { createRuns, type Run, type RunData, type SavedRuns } from "./runs.ts";
import { type Sequence, sequence } from "./sequence.ts";
import { createTable } from "./table.ts";

export interface SequenceWithMissing extends Sequence {
  /** Each `![..]` stage with the number of steps before it, once for each of its runs. */
  missing: [stage: number, gap: number][];
}

interface WatchedRun extends RunData {
  /** The latest event before the run that fits a leading `![..]`. */
  lead?: Instant;
  /** The earliest event since the run's last that fits the `![..]` after it. */
  blockedAt?: Instant;
  /** Known to fail, but it still holds its slot: the positive stages match first. */
  doomed?: boolean;
  /** Complete and waiting for its window to close: its place in the order of completion. */
  ticket?: number;
}

/** A sequence with `![..]` stages. Its two slots past the last step hold the latest two times of a leading `![..]`. */
export function sequenceWithMissing(host: Host, plan: SequenceWithMissing): Machine {
  const { steps, missing, maxspan } = plan;
  const hasLeading = missing.some(([, gap]) => gap === 0);
  const hasTrailing = missing.some(([, gap]) => gap === steps.length);
  const gapOfStage = new Map(missing);
  const runs = createRuns(host, maxspan, (run) => {
    if (!isWaiting(run)) return;
    forget(run);
    release(run);
  });
  const waiting = createTable<Run>(host, drop);
  const undecidedByKey = new Map<string, Set<Run>>();
  let tickets = 0;

  const dataOf = (run: Run): WatchedRun => run.data;
  const isWaiting = (run: Run): boolean => dataOf(run).ticket !== undefined;

  function release({ data }: Run): void {
    const events = [...data.events];
    missing.forEach(([, gap], earlier) => events.splice(gap + earlier, 0, null));
    host.emit(host.match([...data.keys], events));
  }

  function wait(run: Run): void {
    const data = dataOf(run);
    data.ticket = tickets++;
    undecidedByKey.set(data.id, (undecidedByKey.get(data.id) ?? new Set<Run>()).add(run));
    waiting.set(`${data.ticket}`, run);
  }

  function decide(run: Run): void {
    const undecided = undecidedByKey.get(run.data.id);
    if (undecided?.delete(run) && undecided.size === 0) undecidedByKey.delete(run.data.id);
  }

  function forget(run: Run): void {
    decide(run);
    waiting.delete(`${dataOf(run).ticket}`);
  }

  function drop(run: Run): void {
    forget(run);
    runs.remove(run);
  }

  function seeLeading(id: string, time: Instant): void {
    const latest = runs.slotsOf(id)[steps.length];
    if (latest && elapsed(latest.data.first, time) === 0) return;
    if (latest) runs.place(latest, steps.length + 1);
    runs.place(runs.add({ id, keys: [], events: [], first: time, last: time, slot: -1 }), steps.length);
  }

  function seeTrailing(id: string, stage: number, time: Instant): void {
    for (const run of undecidedByKey.get(id) ?? []) {
      const data = dataOf(run);
      if (elapsed(data.last, time) <= 0) break;
      if (!passesCheck(host, plan.stages[stage], data)) continue;
      const start = hasLeading ? data.lead : data.first;
      if (start && elapsed(start, time) <= maxspan) drop(run);
      else decide(run);
    }
  }

  function see(stage: number, gap: number, time: Instant): void {
    for (const [id] of joinKeys(host, plan, stage)) {
      if (gap === 0) {
        if (passesCheck(host, plan.stages[stage])) seeLeading(id, time);
      } else if (gap === steps.length) {
        seeTrailing(id, stage, time);
      } else {
        const run = runs.slotsOf(id)[gap - 1];
        if (!run || elapsed(run.data.last, time) <= 0 || !passesCheck(host, plan.stages[stage], run.data)) continue;
        dataOf(run).blockedAt ??= time;
      }
    }
  }

  const positive = sequence(host, plan, {
    runs,
    extending(run, time) {
      const data = dataOf(run);
      if (data.events.length === 0) {
        const marks = runs.slotsOf(data.id).slice(steps.length);
        data.lead = marks.find((mark) => mark && elapsed(mark.data.first, time) > 0)?.data.first;
      }
      if (data.blockedAt && elapsed(data.blockedAt, time) > 0) data.doomed = true;
      data.blockedAt = undefined;
    },
    complete(run) {
      const { doomed, lead, last } = dataOf(run);
      if (hasTrailing && !doomed) {
        runs.place(run, -1);
        return wait(run);
      }
      runs.remove(run);
      if (!doomed && !(lead && elapsed(lead, last) <= maxspan)) release(run);
    },
  });

  return {
    ...positive,
    accept(fits, time) {
      if (!time) return;
      for (const stage of fits) if (gapOfStage.has(stage)) see(stage, gapOfStage.get(stage)!, time);
      positive.accept(fits, time);
    },
    restore(saved: SavedRuns) {
      runs.restore(saved);
      const complete = runs.all().filter(isWaiting);
      complete.sort((left, right) => dataOf(left).ticket! - dataOf(right).ticket!).forEach(wait);
    },
  };
}
