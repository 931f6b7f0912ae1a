// Starts a server and two workers, replays the example events, and prints the matches: npm run example:fleet
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { connect } from "@nats-io/transport-node";
import { createEventStream, publishEvents, startServer } from "./nats.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const eqlc = here("../../dist/cli/main.js");
const folder = mkdtempSync(join(tmpdir(), "eqlc-fleet-"));
const pack = join(folder, "pack.mjs");
const partitions = 4;

execFileSync(process.execPath, [eqlc, here("../rules"), "--implicit-join-key-field", "host.id", "-o", pack], {
  stdio: "inherit",
});
const server = await startServer(folder, { partitions });
const connection = await connect({ servers: server.url });
await createEventStream(connection);

const workers = ["0,1", "2,3"].map((only) => {
  const flags = ["--server", server.url, "--partitions", partitions, "--only", only, "--max-lateness", "0"];
  return spawn(process.execPath, [eqlc, "worker", pack, ...flags], { stdio: "inherit" });
});
process.on("exit", () => workers.forEach((worker) => worker.kill()));
const exits = workers.map((worker) => once(worker, "exit"));

let lastMatchAt = Date.now() + 20_000;
connection.subscribe("eqlc.matches", {
  callback(_, message) {
    const { rule, events } = message.json();
    console.log(`${events[0].host.id}  ${rule}`);
    lastMatchAt = Date.now();
  },
});
await publishEvents(
  connection,
  readFileSync(here("../events.ndjson"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line)),
);
while (Date.now() - lastMatchAt < 3000) await sleep(100);

for (const worker of workers) worker.kill("SIGTERM");
await Promise.all(exits);
await connection.close();
await server.stop();
rmSync(folder, { recursive: true });
