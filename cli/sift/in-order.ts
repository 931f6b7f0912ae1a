// Hands parts to whichever thread is free, and gives their batches back in the order of the input.
import type { Part } from "../../files/index.ts";
import type { Batch } from "./batch.ts";

/** Reads one part, and waits for `deliver` after each batch. */
export type Runner = (part: Part, deliver: (batch: Batch) => Promise<void>) => Promise<void>;

interface Job {
  part: Part;
  batches: Batch[];
}

/** A part that is ahead of its turn waits when its results, or those of all such parts, take this many bytes. */
const maxWeightOfJob = 8 * 1024 * 1024;
const maxWeightInAll = 32 * 1024 * 1024;
const maxJobs = 256;

const weightOf = ({ batches }: Job): number => batches.reduce((sum, { weight }) => sum + weight, 0);

/** `onArrival` sees each batch at once, ahead of its turn. `left` is aborted when the loop ends, for whatever reason. */
export async function* batchesInOrder(
  parts: Iterator<Part>,
  runners: Promise<Runner>[],
  onArrival: (part: Part, batch: Batch) => void,
  left: AbortController,
): AsyncGenerator<[Part, Batch], void> {
  const jobs: Job[] = [];
  let sleepers: (() => void)[] = [];
  let upcoming = parts.next();
  let failure: { error: unknown } | undefined;

  function wakeAll(): void {
    for (const wake of sleepers) wake();
    sleepers = [];
  }

  async function until(isReady: () => boolean): Promise<void> {
    while (!isReady() && !left.signal.aborted) await new Promise<void>((wake) => sleepers.push(wake));
  }

  function fail(error: unknown): void {
    failure ??= { error };
    left.abort();
    wakeAll();
  }

  async function receive(job: Job, batch: Batch): Promise<void> {
    try {
      if (!left.signal.aborted) onArrival(job.part, batch);
    } catch (error) {
      fail(error);
    }
    job.batches.push({ ...batch, kept: undefined });
    wakeAll();
    await until(() => (job === jobs[0] ? job.batches.length === 0 : weightOf(job) < maxWeightOfJob) || !!batch.end);
  }

  async function work(run: Runner): Promise<void> {
    for (;;) {
      await until(() => jobs.length < maxJobs && jobs.reduce((sum, job) => sum + weightOf(job), 0) < maxWeightInAll);
      if (upcoming.done || left.signal.aborted) return;
      const job: Job = { part: upcoming.value, batches: [] };
      jobs.push(job);
      upcoming = parts.next();
      await run(job.part, (batch) => receive(job, batch));
    }
  }

  for (const runner of runners) runner.then(work).catch(fail);
  try {
    while (jobs.length > 0 || !upcoming.done) {
      await until(() => jobs[0]?.batches.length > 0);
      if (failure) throw failure.error;
      const [{ part, batches }] = jobs;
      yield [part, batches[0]];
      if (batches.shift()!.end) jobs.shift();
      wakeAll();
    }
  } finally {
    left.abort();
    wakeAll();
  }
}
