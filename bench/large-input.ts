// Whole commands on ten copies of the events, each moved in time, against DuckDB and against parsing alone.
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { eqlcPath, output } from "./command.ts";
import { figure, printTable } from "./report.ts";
import { type Contender, race } from "./timing.ts";
import type { Workload } from "./workload.ts";

const copies = 10;
const msPerDay = 86_400_000;
const linesInWrite = 10_000;

/** DuckDB reads only the columns that it needs, on all cores. */
const questions = [
  {
    name: "encoded PowerShell",
    eql: 'process where process.name : ("powershell.exe", "pwsh.exe") and process.args : "-enc*"',
    columns: "process: 'STRUCT(name VARCHAR, args VARCHAR[])'",
    where: `list_contains(event.category, 'process') AND lower(process.name) IN ('powershell.exe', 'pwsh.exe')
      AND len(list_filter(process.args, lambda arg: arg ILIKE '-enc%')) > 0`,
  },
  {
    name: "run key",
    eql: String.raw`registry where registry.path : "*\\currentversion\\run\\*"`,
    columns: "registry: 'STRUCT(path VARCHAR)'",
    where: String.raw`list_contains(event.category, 'registry') AND contains(lower(registry.path), '\currentversion\run\')`,
  },
];

const countInDuckDb = `
  const { DuckDBInstance } = require(process.argv[1]);
  DuckDBInstance.create().then(async (database) => {
    const result = await (await database.connect()).runAndReadAll(process.argv[2]);
    console.log(Number(result.getRows()[0][0]));
  });`;

/** The quickest way that we know to parse every line on one thread. */
const readAndParse = `
  const { openSync, readSync } = require("node:fs");
  const file = openSync(process.argv[1], "r");
  const bytes = Buffer.alloc(128 * 1024);
  for (let position = 0, length; (length = readSync(file, bytes, 0, bytes.length, position)) > 0; ) {
    let start = 0;
    for (let end; (end = bytes.indexOf(10, start)) >= 0 && end < length; start = end + 1) JSON.parse(bytes.toString("utf8", start, end));
    if (start === 0) throw new Error("A line is longer than the buffer");
    position += start;
  }`;

const printPeakMemory = `process.on("exit", () => console.log(process.resourceUsage().maxRSS));`;

function writeCopies({ events }: Workload, sorted: string, shuffled: string): void {
  const timed = events as { "@timestamp": string }[];
  const times = timed.map((event) => Date.parse(event["@timestamp"]));
  const span = times.reduce((a, b) => Math.max(a, b)) - times.reduce((a, b) => Math.min(a, b)) + msPerDay;
  const order = Array.from({ length: events.length * copies }, (_, index) => index);
  function lineAt(index: number): string {
    const at = index % events.length;
    const time = new Date(times[at] + Math.floor(index / events.length) * span);
    return `${JSON.stringify({ ...timed[at], "@timestamp": time })}\n`;
  }
  function write(path: string): void {
    for (let first = 0; first < order.length; first += linesInWrite) {
      appendFileSync(
        path,
        order
          .slice(first, first + linesInWrite)
          .map(lineAt)
          .join(""),
      );
    }
  }
  write(sorted);
  for (let last = order.length - 1; last > 0; last--) {
    const other = Math.floor(Math.random() * (last + 1));
    [order[last], order[other]] = [order[other], order[last]];
  }
  write(shuffled);
}

export function benchLargeInput(workload: Workload, folder: string): void {
  const [sorted, shuffled, module, preload] = ["sorted.ndjson", "shuffled.ndjson", "large.mjs", "peak.mjs"].map(
    (name) => join(folder, name),
  );
  writeCopies(workload, sorted, shuffled);
  writeFileSync(preload, `import { isMainThread } from "node:worker_threads"; if (isMainThread) ${printPeakMemory}`);
  const node = (...args: string[]): string => output(process.execPath, args);
  const running =
    (file: string): Contender =>
    () =>
      node(eqlcPath, "run", module, file).split("\n").length - 1;
  const megabytes = (file: string): string =>
    figure(
      Number(node("--import", pathToFileURL(preload).href, eqlcPath, "run", module, file).trim().split("\n").at(-1)) /
        1024,
    );
  const duckDb = createRequire(import.meta.url).resolve("@duckdb/node-api");

  const rows = questions.map(({ name, eql, columns, where }) => {
    node(eqlcPath, "-q", eql, "-o", module);
    const source = `read_ndjson('${sorted.replaceAll("'", "''")}', columns = {event: 'STRUCT(category VARCHAR[])', ${columns}})`;
    const sql = `SELECT count(*) FROM ${source} WHERE ${where}`;
    const { eqlc, DuckDB } = race({
      eqlc: running(sorted),
      DuckDB: () => Number(node("-e", countInDuckDb, duckDb, sql)),
    });
    return [name, figure(eqlc, 2), `${figure(DuckDB, 2)}, DuckDB`, figure(eqlc / DuckDB, 2), megabytes(sorted)];
  });

  node(eqlcPath, workload.rulesPath, "--minify", "-o", module);
  const seconds = race({
    parsing: () => (node("-e", readAndParse, sorted), null),
    sorted: running(sorted),
    // Shuffling changes the order of events that share a time, and with it some sequences.
    shuffled: () => (running(shuffled)(), null),
  });
  for (const [name, file] of [
    ["sorted", sorted],
    ["shuffled", shuffled],
  ] as const) {
    const { [name]: own, parsing } = seconds;
    rows.push([
      `the pack, ${name}`,
      figure(own, 2),
      `${figure(parsing, 2)}, parsing`,
      figure(own / parsing, 2),
      megabytes(file),
    ]);
  }
  printTable(
    `Whole commands on ${figure(statSync(sorted).size / 1e6)} MB`,
    ["", "eqlc, s", "against, s", "ratio", "peak MB"],
    rows,
  );
}
