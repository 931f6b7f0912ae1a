// Times one worker and then two on a stream that is already full: npm run bench:fleet -- <rules> <events> [copies]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { eqlcPath } from "../dist/bench/command.js";
import { figure, printTable } from "../dist/bench/report.js";
import { readWorkload } from "../dist/bench/workload.js";
import { createEventStream, publishEvents, startServer } from "../examples/fleet/nats.js";

const [rulesPath = "examples/rules", eventsPath = "examples/events.ndjson", copies = 4] = process.argv.slice(2);
const partitions = 4;
const folder = mkdtempSync(join(tmpdir(), "eqlc-bench-"));
const pack = join(folder, "pack.mjs");
execFileSync(process.execPath, [eqlcPath, rulesPath, "--implicit-join-key-field", "host.id", "-o", pack]);
const server = await startServer(folder, { partitions });
const connection = await connect({ servers: server.url });
await createEventStream(connection);

// Each copy is other hosts, which also spreads a recording of few hosts over the partitions.
const { events } = await readWorkload(rulesPath, eventsPath);
const copiesOf = (event) =>
  Array.from({ length: copies }, (_, copy) => ({ ...event, host: { ...event.host, id: `${event.host?.id}-${copy}` } }));
for (let start = 0; start < events.length; start += 5000)
  await publishEvents(connection, events.slice(start, start + 5000).flatMap(copiesOf));
const total = events.length * copies;

/** From the first lease taken until the workers' logs show that all events are through. */
async function measure(group, shares) {
  const eventsByPartition = new Map();
  let startedAt;
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const workers = shares.map((only) => {
    const flags = [
      "--server",
      server.url,
      "--partitions",
      partitions,
      "--only",
      only,
      "--group",
      group,
      "--log-interval",
      "0",
    ];
    const worker = spawn(process.execPath, [eqlcPath, "worker", pack, ...flags], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    createInterface({ input: worker.stderr }).on("line", (line) => {
      if (line.includes("acquired")) startedAt ??= performance.now();
      const [, partition, count] = /partition (\d+):.*"events":(\d+)/.exec(line) ?? [];
      if (
        count &&
        [...eventsByPartition.set(partition, Number(count)).values()].reduce((sum, part) => sum + part) === total
      )
        finish(performance.now());
    });
    return worker;
  });
  const seconds = ((await finished) - startedAt) / 1000;
  await Promise.all(workers.map((worker) => (worker.kill(), once(worker, "exit"))));
  const { state } = await (await jetstreamManager(connection)).streams.info(`${group}_matches`);
  return [`${shares.length}`, figure(total / seconds), figure(state.messages)];
}

const rows = [await measure("one", ["0,1,2,3"]), await measure("two", ["0,1", "2,3"])];
await connection.close();
await server.stop();
rmSync(folder, { recursive: true });
printTable(
  `${figure(total)} events in ${partitions} partitions, with the server on the same machine`,
  ["workers", "events/s", "matches"],
  rows,
);
if (rows[0][2] !== rows[1][2]) throw new Error("The runs disagree on the number of matches");
