// Pushes many events with ever new keys through a pack, and prints the memory in use along the way.
import { load } from "../compiler/index.ts";
import { figure, printTable } from "./report.ts";

const total = Number(process.argv[2] ?? 10_000_000);
const maxKeys = 10_000;
const module = await load([
  "sequence by id [any where step == 0] [any where step == 9]",
  "sequence by id with maxspan=1h [any where step == 1] ![any where step == 9]",
  "sequence by id with maxspan=2s [any where step == 2] [any where step == 9]",
  "sample by id [any where step == 3] [any where step == 9]",
  'any where step == 4 and name : "*7777*"',
]);

function megabytesInUse(): number {
  globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

const before = megabytesInUse();
const detector = module.createDetector({ maxKeys, maxLateness: 1000, onMatch() {} });
const rows: string[][] = [];
for (let count = 1; count <= total; count++) {
  // A millisecond apart, and up to half a second out of order.
  const time = 1_800_000_000_000 + count - ((count * 7919) % 500);
  detector.push({ "@timestamp": time, id: `process-${count}`, step: count % 5, name: `tool${count}.exe` });
  if (count % Math.ceil(total / 5) !== 0) continue;
  const { pending, evicted } = detector.stats();
  rows.push([figure(count), figure(megabytesInUse() - before, 1), figure(pending), figure(evicted)]);
}
printTable(`Four rules with state, maxKeys ${figure(maxKeys)}`, ["events", "MB", "pending", "evicted"], rows);
