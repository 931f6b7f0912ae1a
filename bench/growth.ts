// Each job at one size and at ten times that. A structure that is linear takes about ten times as long.
import { load } from "../compiler/index.ts";
import { type GrowthJob, growthJobs } from "./growth-jobs.ts";
import { figure, printTable } from "./report.ts";
import { race } from "./timing.ts";

async function prepare(job: GrowthJob, size: number): Promise<() => null> {
  const module = await load(job.rules(size));
  const events = job.events(size);
  return () => {
    const detector = module.createDetector({ ...job.options, onMatch() {} });
    for (const event of events) {
      detector.push(event);
      if (job.isTicking) detector.elapse(1);
    }
    detector.end();
    return null;
  };
}

export async function benchGrowth(): Promise<void> {
  const rows: string[][] = [];
  for (const job of growthJobs) {
    const { small, large } = race(
      { small: await prepare(job, job.size), large: await prepare(job, job.size * 10) },
      0.02,
    );
    rows.push([job.name, figure(job.size), figure(small * 1000, 1), figure(large * 1000, 1), figure(large / small, 1)]);
  }
  printTable("Ten times the size", ["", "size", "ms", "ms, ten times", "ratio"], rows);
}
