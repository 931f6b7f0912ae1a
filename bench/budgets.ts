import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { gzipSync } from "node:zlib";
import { compile, load, type Source } from "../compiler/index.ts";
import { eqlcPath, output } from "./command.ts";
import { figure, printTable } from "./report.ts";
import { simpleRule, simpleSequence, singleRules } from "./single-rules.ts";
import { tenTimes, type Workload } from "./workload.ts";

/** The growth of the heap, plus what was collected meanwhile. The least of several tries, once the code is warm. */
function bytesAllocatedBy(work: () => void): number {
  const tries = Array.from({ length: 6 }, () => {
    const profiler = new GCProfiler();
    profiler.start();
    const before = getHeapStatistics().used_heap_size;
    work();
    const growth = getHeapStatistics().used_heap_size - before;
    return profiler
      .stop()
      .statistics.reduce(
        (sum, { beforeGC, afterGC }) =>
          sum + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
        growth,
      );
  });
  return Math.min(...tries);
}

async function bytesForEachMiss(source: Source | Source[], events: unknown[]): Promise<number> {
  const module = await load(source);
  const matched = new Set<unknown>();
  const finder = module.createDetector({ onMatch: (match) => match.events.forEach((event) => matched.add(event)) });
  events.forEach(finder.push);
  finder.end();
  const misses = events.filter((event) => !matched.has(event));
  const detector = module.createDetector({ onMatch() {} });
  const pushAll = (): void => {
    misses.forEach(detector.push);
    detector.end();
  };
  return bytesAllocatedBy(pushAll) / misses.length;
}

async function secondsFor(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const measureLoad = `
  import { readFileSync } from "node:fs";
  import { pathToFileURL } from "node:url";
  const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
  const pushAll = (detector) => readFileSync(process.argv[2], "utf8").split("\\n").forEach((line) => detector.push(JSON.parse(line)));
  const before = used();
  const start = performance.now();
  const detector = (await import(pathToFileURL(process.argv[1]))).createDetector({ onMatch() {} });
  const ms = performance.now() - start;
  const loaded = used() - before;
  pushAll(detector);
  await new Promise((resolve) => setTimeout(resolve));
  /./.test("the engine keeps the last text searched");
  console.log(JSON.stringify([ms, loaded, used() - before, detector.stats()]));`;

export async function benchBudgets({ rulesPath, rules, lines, events }: Workload, folder: string): Promise<void> {
  const rows: string[][] = [];
  for (const [name, source] of [
    ["one simple rule", simpleRule],
    ["one simple sequence", simpleSequence],
    ["the pack", rules],
  ] as const) {
    const { code } = await compile(source, { minify: true });
    rows.push([`Minified size, ${name}`, `${figure(code.length)} bytes (${figure(gzipSync(code).length)} gzipped)`]);
  }
  const [pack, eventsFile] = ["small.mjs", "all.ndjson"].map((name) => join(folder, name));
  const building = async (...args: string[]): Promise<string> =>
    `${figure(await secondsFor(() => output(process.execPath, [eqlcPath, ...args])), 2)} s`;
  rows.push(
    ["Build command, one rule", await building("-q", simpleRule)],
    ["Build command, the pack", await building(rulesPath, "--minify", "-o", pack)],
  );
  const larger = tenTimes(rules);
  rows.push([
    "compile(), ten times the rules",
    `${figure((await secondsFor(() => compile(larger))) / (await secondsFor(() => compile(rules))), 1)} times as long`,
  ]);

  writeFileSync(eventsFile, lines.join("\n"));
  const [ms, loaded, afterwards] = JSON.parse(
    output(process.execPath, ["--expose-gc", "--input-type=module", "-e", measureLoad, pack, eventsFile]),
  );
  rows.push(
    ["Import the pack and make a detector", `${figure(ms)} ms`],
    ["Heap and buffers, loaded", `${figure(loaded / 1e6, 1)} MB`],
  );
  rows.push(["Heap and buffers, after all events", `${figure(afterwards / 1e6, 1)} MB`]);

  let worst = 0;
  for (const { eql } of singleRules) worst = Math.max(worst, await bytesForEachMiss(eql, events));
  rows.push([`Allocation for a miss, worst of ${singleRules.length} single rules`, `${figure(worst, 1)} bytes`]);
  rows.push(["Allocation for a miss, the pack", `${figure(await bytesForEachMiss(rules, events), 1)} bytes`]);
  printTable("Size, time and memory", ["", "measured"], rows);
}
