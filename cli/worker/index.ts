import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { NatsConnection } from "@nats-io/transport-node";
import { reasonOf } from "../../files/index.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { Failure } from "../failure.ts";
import { counted } from "../output/messages.ts";
import { type ConnectionFlags, connectTo } from "./connect.ts";
import { Coverage } from "./coverage.ts";
import { Lease, leaseKeyOf, recordIn } from "./lease.ts";
import { exchangePresence, shareOf } from "./membership.ts";
import { Metrics } from "./metrics.ts";
import { Partition } from "./partition.ts";
import { log, openResources, type Resources } from "./resources.ts";
import type { WorkerSettings } from "./settings.ts";

const renewalsInLease = 4;
const longestRoundMs = 1000;
const longestStopMs = 10_000;

class Worker {
  private readonly name = randomUUID().slice(0, 8);
  private readonly module: GeneratedModule;
  private readonly resources: Resources;
  private readonly metrics: Metrics;
  private readonly coverage: Coverage;
  private readonly running = new Map<number, { partition: Partition; finished: Promise<void> }>();
  /** A lease has run out when this worker has seen it unchanged for its length, so no two clocks need agree. */
  private readonly watched = new Map<number, { revision: number; since: number }>();
  readonly stopping = new AbortController();
  private failure: Failure | undefined;

  constructor(module: GeneratedModule, resources: Resources, metrics: Metrics) {
    this.module = module;
    this.resources = resources;
    this.metrics = metrics;
    this.coverage = new Coverage(resources, metrics);
  }

  async run(): Promise<void> {
    const { settings, members } = this.resources;
    const roundMs = Math.min(settings.lease / renewalsInLease, longestRoundMs);
    const renewing = setInterval(
      () => this.running.forEach(({ partition }) => partition.lease.write().catch(() => {})),
      settings.lease / renewalsInLease,
    );
    log(`worker ${this.name}: started, with ${counted(this.module.rules.length, "rule")}`);
    while (!this.stopping.signal.aborted) {
      // While the server is out of reach, nobody could renew, so that time does not count against a lease.
      await this.balance().catch(() => this.watched.clear());
      // Not awaited: a slow answer must not make this worker miss its turn among the members.
      this.coverage.checkStrays().catch(() => {});
      await sleep(roundMs, undefined, this.stopping).catch(() => {});
    }
    for (const { partition } of this.running.values()) partition.stop();
    const stopped = Promise.all([
      members.delete(this.name).catch(() => {}),
      ...[...this.running.values()].map(({ finished }) => finished),
    ]);
    const isClean = await Promise.race([stopped, sleep(longestStopMs, false, { ref: false })]);
    clearInterval(renewing);
    if (this.failure) throw this.failure;
    if (!isClean) throw new Failure("Stopped without a last checkpoint. The next owner replays from the one before");
    log(`worker ${this.name}: stopped`);
  }

  private async balance(): Promise<void> {
    const { only, partitions } = this.resources.settings;
    const members = await exchangePresence(this.resources, this.name, only ?? [...Array(partitions).keys()]);
    this.coverage.checkOwners(members);
    const share = shareOf(this.name, members, partitions);
    for (const [number, { partition }] of this.running) if (!share.includes(number)) partition.stop();
    for (const number of share)
      if (!this.running.has(number) && !this.stopping.signal.aborted) await this.tryToAcquire(number);
  }

  private async tryToAcquire(number: number): Promise<void> {
    const { leases, settings } = this.resources;
    const entry = await leases.get(leaseKeyOf(number));
    if (entry && recordIn(entry).owner !== null) {
      if (this.watched.get(number)?.revision !== entry.revision)
        this.watched.set(number, { revision: entry.revision, since: performance.now() });
      if (performance.now() - this.watched.get(number)!.since < settings.lease) return;
    }
    const lease = await Lease.take(leases, number, entry, this.name);
    if (!lease) return;
    const partition = new Partition(this.resources, this.metrics, number, lease);
    const finished = partition
      .run(this.module)
      .catch((error) =>
        error instanceof Failure ? this.fail(error) : log(`partition ${number}: lost: ${reasonOf(error)}`),
      )
      .finally(() => this.running.delete(number));
    this.running.set(number, { partition, finished });
  }

  fail(failure: Failure): void {
    this.failure ??= failure;
    this.stopping.abort();
  }
}

async function logConnection(connection: NatsConnection): Promise<void> {
  for await (const { type } of connection.status()) if (type === "disconnect" || type === "reconnect") log(`${type}ed`);
}

/** Runs until SIGTERM or SIGINT. */
export async function runWorker(
  module: GeneratedModule,
  settings: WorkerSettings,
  flags: ConnectionFlags,
): Promise<void> {
  const connection = await connectTo(flags);
  const metrics = new Metrics();
  let metricsServer;
  try {
    if (settings.metricsPort !== undefined) {
      const { serveMetrics } = await import("./metrics-server.ts");
      metricsServer = await serveMetrics(metrics, settings.metricsPort, settings.metricsHost);
    }
    const worker = new Worker(module, await openResources(connection, settings), metrics);
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => worker.stopping.abort());
    void logConnection(connection);
    void connection
      .closed()
      .then((error) => error && worker.fail(new Failure(`The server closed the connection: ${error.message}`)));
    await worker.run();
  } finally {
    await metricsServer?.close();
    await connection.close();
    // A partition that could not finish may still be trying.
    setTimeout(() => process.exit(), 100).unref();
  }
}
