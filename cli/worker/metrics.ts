import { Counter, Gauge, Registry } from "prom-client";
import type { DetectorStats } from "../../runtime/types.ts";

const counters = {
  events: { name: "eqlc_events_total", help: "Events read" },
  matches: { name: "eqlc_matches_total", help: "Matches found" },
  late: { name: "eqlc_late_events_total", help: "Events that came more than --max-lateness out of order" },
  untimed: { name: "eqlc_untimed_events_total", help: "Events with no usable time" },
  evicted: { name: "eqlc_evicted_total", help: "Entries given up to stay within --max-keys" },
  skipped: { name: "eqlc_skipped_messages_total", help: "Messages that the stream dropped unread, at most" },
  streamResets: { name: "eqlc_stream_resets_total", help: "Times that the stream was found to be made anew" },
  deadLetters: { name: "eqlc_dead_letters_total", help: "Messages sent to the dead letters" },
  refused: { name: "eqlc_refused_total", help: "Matches and dead letters too large for their stream in any form" },
};

const gauges = {
  lag: { name: "eqlc_lag_messages", help: "Messages that wait to be read" },
  pending: { name: "eqlc_pending", help: "Partial matches, waiting events and other entries held" },
  checkpointAge: { name: "eqlc_checkpoint_age_seconds", help: "Time since the checkpoint was last up to date" },
};

const countedStats = ["events", "matches", "late", "untimed", "evicted"] as const;

function mapValues<Key extends string, From, To>(record: Record<Key, From>, make: (from: From) => To): Record<Key, To> {
  return Object.fromEntries(Object.entries<From>(record).map(([key, from]) => [key, make(from)])) as Record<Key, To>;
}

/** What one worker has seen since it started. */
export class Metrics {
  readonly registry = new Registry();
  private readonly byPartition = { labelNames: ["partition"], registers: [this.registry] };
  readonly counters = mapValues(counters, (names) => new Counter({ ...names, ...this.byPartition }));
  readonly gauges = mapValues(gauges, (names) => new Gauge({ ...names, ...this.byPartition }));
  readonly unownedPartitions = new Gauge({
    name: "eqlc_unowned_partitions",
    help: "Partitions that no live worker of the group will take",
    registers: [this.registry],
  });
  readonly strayMessages = new Gauge({
    name: "eqlc_stray_messages",
    help: "Messages in the stream that are in none of the group's partitions",
    registers: [this.registry],
  });
  /** Each brings a running partition's values up to date. */
  readonly refreshers = new Set<() => Promise<void>>();

  async text(): Promise<string> {
    await Promise.all([...this.refreshers].map((refresh) => refresh()));
    return this.registry.metrics();
  }
}

/** The metrics of a partition, for as long as it is held. */
export class PartitionMeter {
  private readonly metrics: Metrics;
  private readonly labels: { partition: number };
  private lastStats: DetectorStats | undefined;

  constructor(metrics: Metrics, partition: number) {
    this.metrics = metrics;
    this.labels = { partition };
    // A series that first appears with its first fault would show no increase.
    for (const counter of Object.values(metrics.counters)) counter.inc(this.labels, 0);
  }

  add(name: keyof typeof counters, count: number): void {
    this.metrics.counters[name].inc(this.labels, count);
  }

  set(name: keyof typeof gauges, value: number): void {
    this.metrics.gauges[name].set(this.labels, value);
  }

  /** A detector's stats include the work of earlier owners, so only their growth since the first call is counted. */
  follow(stats: DetectorStats): void {
    const last = this.lastStats ?? stats;
    for (const name of countedStats) this.add(name, Math.max(0, stats[name] - last[name]));
    this.set("pending", stats.pending);
    this.lastStats = stats;
  }

  /** The gauges are now the next owner's to give. */
  close(): void {
    for (const gauge of Object.values(this.metrics.gauges)) gauge.remove(this.labels);
  }
}
