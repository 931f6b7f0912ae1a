// The headline figure. An agent parses a line and pushes it at once, and pushing events parsed beforehand flatters it.
import { type GeneratedModule, load } from "../compiler/index.ts";
import { figure, printTable } from "./report.ts";
import { simpleSequence } from "./single-rules.ts";
import { withDottedKeys, withHostsInTurn, withOddShape, type Workload } from "./workload.ts";

const linesInBlock = 2000;
/** Each variant is run until about this many events have been pushed, and at least three times. */
const eventsInAll = 500_000;

function millisecondsFor(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Parsing alone and parsing with pushing take turns on each block, and each is given its quickest round of it. */
function measure(
  module: GeneratedModule,
  lines: string[],
  maxLateness: number,
): { parse: number; push: number; matches: number } {
  const blocks = Array.from({ length: Math.ceil(lines.length / linesInBlock) }, (_, block) => ({
    lines: lines.slice(block * linesInBlock, (block + 1) * linesInBlock),
    alone: Infinity,
    pushed: Infinity,
  }));
  let matches = 0;
  for (let round = 0; round < Math.max(3, eventsInAll / lines.length); round++) {
    const detector = module.createDetector({ maxLateness, onMatch() {} });
    for (const block of blocks) {
      // Whoever reads the lines first pays for fetching them from memory, which would count as parsing.
      block.lines.forEach((line) => JSON.parse(line));
      const alone = millisecondsFor(() => block.lines.forEach((line) => JSON.parse(line)));
      const pushed = millisecondsFor(() => block.lines.forEach((line) => detector.push(JSON.parse(line))));
      block.alone = Math.min(block.alone, alone);
      block.pushed = Math.min(block.pushed, pushed);
    }
    detector.end();
    ({ matches } = detector.stats());
  }
  const parse = blocks.reduce((sum, { alone }) => sum + alone, 0);
  return { parse, push: blocks.reduce((sum, { pushed }) => sum + pushed, 0) - parse, matches };
}

function isProcessStart(event: unknown): boolean {
  const { category, type } = (event as { event?: { category?: unknown; type?: unknown } }).event ?? {};
  return [category].flat().includes("process") && [type].flat().includes("start");
}

export async function benchAgent(workload: Workload): Promise<void> {
  const { rules, lines, events } = workload;
  const variants = [
    { name: "all events", lines },
    { name: "process starts", lines: lines.filter((_, index) => isProcessStart(events[index])), mayDiffer: true },
    { name: "dotted keys", lines: events.map(withDottedKeys) },
    { name: "many shapes", lines: events.map(withOddShape) },
    { name: "hosts in turn", lines: withHostsInTurn(workload), mayDiffer: true },
    { name: "maxLateness 5 s", lines, maxLateness: 5000, mayDiffer: true },
    { name: "one sequence, not the pack", lines, source: simpleSequence, mayDiffer: true },
  ];
  const rows: string[][] = [];
  let expected: number | undefined;
  for (const { name, lines: chosen, source = rules, mayDiffer, maxLateness = 0 } of variants.filter(
    (variant) => variant.lines.length > 0,
  )) {
    // Copied, since a line that is a slice of the whole file is not what an agent reads.
    const copies = chosen.map((line) => Buffer.from(line).toString());
    const { parse, push, matches } = measure(await load(source, { minify: true }), copies, maxLateness);
    expected ??= matches;
    if (!mayDiffer && matches !== expected) throw new Error(`Events with ${name} give another number of matches`);
    const microseconds = (ms: number): string => figure((ms * 1000) / chosen.length, 2);
    rows.push([name, figure(matches), microseconds(parse), microseconds(push), figure(push / parse, 2)]);
  }
  printTable(
    `${figure(rules.length)} rules, as an agent runs`,
    ["", "matches", "parse, µs", "push, µs", "push / parse"],
    rows,
  );
}
