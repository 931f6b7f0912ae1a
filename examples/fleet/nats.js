// A private nats-server with a partitioned stream of events, and a publisher for it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";

/** The server hashes the host in `ingest.<host>` to a partition, and stores the event as `events.<partition>.<host>`. */
export async function startServer(folder, { partitions, port = -1, extra = "" }) {
  const config = join(folder, "nats.conf");
  writeFileSync(
    config,
    `listen: "127.0.0.1:${port}"
    jetstream { store_dir: ${JSON.stringify(folder)} }
    mappings { "ingest.*": "events.{{partition(${partitions},1)}}.{{wildcard(1)}}" }
    ${extra}`,
  );
  const child = spawn("nats-server", ["-c", config], {
    stdio: ["ignore", "ignore", "pipe"],
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
  });
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  child.on("exit", () => process.off("exit", kill));
  let log = "";
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (data) => (log += data).includes("Server is ready") && resolve());
    child.on("error", () => reject(new Error("This needs nats-server, 2.9 or later, on the PATH")));
    child.on("exit", () => reject(new Error(log)));
  });
  const chosenPort = Number(/client connections on \S+:(\d+)/.exec(log)[1]);
  return {
    port: chosenPort,
    url: `nats://127.0.0.1:${chosenPort}`,
    signal: (name) => child.kill(name),
    stop: (signal) => (child.kill(signal), once(child, "exit")),
  };
}

export async function createEventStream(connection) {
  await (await jetstreamManager(connection)).streams.add({ name: "EVENTS", subjects: ["events.>"] });
}

/** Publishes in order. A host's id may hold dots and spaces, which a subject's token may not, so it is encoded. */
export async function publishEvents(connection, events) {
  const client = jetstream(connection);
  for (let start = 0; start < events.length; start += 500) {
    const subjectOf = (event) => `ingest.${Buffer.from(`${event.host?.id}`).toString("base64url")}`;
    await Promise.all(
      events.slice(start, start + 500).map((event) => client.publish(subjectOf(event), JSON.stringify(event))),
    );
  }
}
