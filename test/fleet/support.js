import { join } from "node:path";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { Kvm } from "@nats-io/kv";
import { connect } from "@nats-io/transport-node";
import { compile } from "eqlc";
import { createEventStream, publishEvents, startServer } from "../../examples/fleet/nats.js";
import { bin, eqlc, folderWith, ndjson, start, until } from "../support/cli.js";

export const rules = [
  { id: "single", query: 'step where n == 2 and host.id : "*7"' },
  {
    id: "triple",
    query: "sequence by job with maxspan=1h [step where n == 0] [step where n == 1] [step where n == 2]",
  },
  { id: "silence", query: "sequence by job with maxspan=2s [step where n == 0] ![step where n == 1]" },
  { id: "sample", query: "sample by job [step where n == 2] [step where n == 0]" },
];

export const startOfTime = Date.UTC(2026, 0, 1);

export const step = (host, job, n, ms, more) => ({
  "@timestamp": startOfTime + ms,
  event: { category: "step" },
  host: { id: `host-${host}` },
  job,
  n,
  ...more,
});

/** A server with a stream, and the means to start workers on it and read what they publish. */
export async function startFleet({ partitions = 4, sources = rules, pack, extra, clientOptions } = {}) {
  const folder = folderWith({ "pack.mjs": pack ?? (await compile(sources, { implicitJoinKeyField: "host.id" })).code });
  let server = await startServer(folder, { partitions, extra });
  const { url, port } = server;
  const connection = await connect({
    servers: url,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 100,
    ...clientOptions,
  });
  await createEventStream(connection);
  const manager = await jetstreamManager(connection);
  const workers = [];
  const published = [];
  const countOf = async (stream) => (await manager.streams.info(stream).catch(() => undefined))?.state.messages ?? 0;

  async function messagesIn(stream) {
    const sequences = Array.from({ length: await countOf(stream) }, (_, index) => index + 1);
    return Promise.all(sequences.map((seq) => manager.streams.getMessage(stream, { seq })));
  }

  return {
    folder,
    url,
    connection,
    manager,
    countOf,
    messagesIn,
    matches: async () => (await messagesIn("eqlc_matches")).map((message) => message.string()).sort(),
    /** What one `eqlc run` makes of all that has been published. */
    expected: () =>
      eqlc(["run", join(folder, "pack.mjs")], { input: ndjson(published) })
        .stdout.split("\n")
        .filter(Boolean)
        .sort(),
    /** The rule and the keys of each match. */
    found: async () =>
      (await messagesIn("eqlc_matches"))
        .map((message) => message.json())
        .map(({ rule, keys }) => [rule, ...keys].join(" "))
        .sort(),
    /** Puts in place what a worker of partition 0 once left. */
    async restoreCheckpoint({ lease, parts }) {
      await manager.streams.add({ name: "eqlc_checkpoints", subjects: ["eqlc.checkpoints.*"] });
      for (const part of parts) await jetstream(connection).publish("eqlc.checkpoints.0", Buffer.from(part, "base64"));
      await (await new Kvm(connection).create("eqlc_leases")).put("partition.0", JSON.stringify(lease));
    },
    signalServer: (signal) => server.signal(signal),
    async publish(events) {
      published.push(...events);
      await publishEvents(connection, events);
    },
    startWorker(...flags) {
      const usual = [
        "--server",
        url,
        "--partitions",
        partitions,
        "--lease",
        "2s",
        "--checkpoint-interval",
        "200ms",
        "--log-interval",
        "200ms",
        "--max-lateness",
        "0",
        "--metrics-port",
        "0",
      ];
      workers.push(start(process.execPath, [bin, "worker", "pack.mjs", ...usual, ...flags], { cwd: folder }));
      return workers.at(-1);
    },
    async restartServer(signal) {
      await server.stop(signal);
      server = await startServer(folder, { partitions, port, extra });
      await until(() => countOf("EVENTS"), "the connection");
    },
    async close() {
      for (const worker of workers) worker.kill("SIGKILL");
      await connection.close();
      await server.stop("SIGKILL");
    },
  };
}

/** How many partitions a worker's log shows that it holds. */
export const heldBy = ({ err }) =>
  (err.match(/: acquired/g)?.length ?? 0) - (err.match(/: (released|lost)/g)?.length ?? 0);

/** Gives the means to add tests that each have a fleet of their own. */
export const fleetTestsIn = (test) => (name, options, body) =>
  test(name, async () => {
    const fleet = await startFleet(options);
    await body(fleet).finally(fleet.close);
  });

export const metricsUrlOf = (worker) => until(() => /Serving metrics at (\S+)/.exec(worker.err)?.[1], "the metrics");

/** The sum over the partitions. Undefined if the worker gives no such value. */
export async function metricOf(worker, name) {
  const text = await (await fetch(await metricsUrlOf(worker))).text();
  const values = [...text.matchAll(new RegExp(`^${name}(?:{.*})? (\\S+)$`, "gm"))].map(([, value]) => Number(value));
  return values.length > 0 ? values.reduce((sum, value) => sum + value) : undefined;
}

export const untilMetric = (worker, name, value) =>
  until(async () => (await metricOf(worker, name)) === value, `${name} to be ${value}`);
