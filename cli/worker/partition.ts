import { setTimeout as sleep } from "node:timers/promises";
import type { JsMsg, StreamInfo } from "@nats-io/jetstream";
import { reasonOf } from "../../files/index.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { Failure } from "../failure.ts";
import { toJson } from "../output/json.ts";
import { counted } from "../output/messages.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { Continuity } from "./continuity.ts";
import { Feed } from "./feed.ts";
import type { Lease } from "./lease.ts";
import { type Metrics, PartitionMeter } from "./metrics.ts";
import { messageIdOf } from "./outgoing.ts";
import { PartitionDetector } from "./partition-detector.ts";
import { Publisher } from "./publisher.ts";
import { QuietTime } from "./quiet-time.ts";
import { log, type Resources } from "./resources.ts";
import { Ticker } from "./ticker.ts";

const retryMs = 500;
/** A partition that has not finished a batch for this long no longer knows its lag. */
const stuckAfterMs = 3000;
const longestRecountMs = 1000;

/** Runs one partition for as long as its lease is held. */
export class Partition {
  private readonly resources: Resources;
  private readonly metrics: Metrics;
  private readonly meter: PartitionMeter;
  private readonly number: number;
  private readonly publisher: Publisher;
  private readonly quietTime: QuietTime;
  private ticker: Ticker;
  private feed!: Feed;
  private continuity!: Continuity;
  private detector!: PartitionDetector;
  private isStopping = false;
  private saved = { position: 0, at: performance.now() };
  /** The checkpoint is out of date in more than its position. */
  private hasChanged = false;
  /** Something has happened since the checkpoint that a replay would not repeat, such as a tick. */
  private isUnrepeatable = false;
  private lastBatchAt = performance.now();
  private logged = { events: 0, at: performance.now() };
  readonly lease: Lease;

  constructor(resources: Resources, metrics: Metrics, number: number, lease: Lease) {
    this.resources = resources;
    this.metrics = metrics;
    this.number = number;
    this.lease = lease;
    this.meter = new PartitionMeter(metrics, number);
    this.publisher = new Publisher(resources, lease.lost, this.meter);
    this.ticker = new Ticker(resources.settings.quietAfter);
    this.quietTime = new QuietTime(resources.settings.quietAfter);
  }

  /** Has `run` write a checkpoint, free the lease and return. */
  stop(): void {
    this.isStopping = true;
  }

  async run(module: GeneratedModule): Promise<void> {
    await this.persistently(() => this.resume(module));
    const refresh = (): Promise<void> => this.refreshMetrics();
    this.metrics.refreshers.add(refresh);
    try {
      while (!this.isStopping) await this.persistently(() => this.step());
      await this.persistently(() => this.save());
      await this.lease.write({ owner: null });
      this.log(`released at ${this.feed.position}`);
    } finally {
      this.feed.close();
      this.metrics.refreshers.delete(refresh);
      this.meter.follow(this.detector.stats());
      this.meter.close();
    }
  }

  private log(message: string): void {
    log(`partition ${this.number}: ${message}`);
  }

  /** Tries again through faults of the network and the server. Gives up when the lease is lost. */
  private async persistently(work: () => Promise<void>): Promise<void> {
    for (let failures = 0; ; failures++) {
      this.lease.lost.throwIfAborted();
      try {
        return await work();
      } catch (error) {
        if (error instanceof Failure || this.lease.lost.aborted) throw error;
        if (failures % 20 === 0) this.log(`${reasonOf(error)}; trying again`);
        this.ticker.interrupt();
        this.quietTime.interrupt();
        await sleep(retryMs);
      }
    }
  }

  private async resume(module: GeneratedModule): Promise<void> {
    const { settings } = this.resources;
    const checkpoint = await readCheckpoint(this.resources, this.number, this.lease);
    const { position } = checkpoint;
    try {
      this.detector = new PartitionDetector(module, settings, `${settings.group} ${settings.stream}`, checkpoint);
    } catch (error) {
      throw new Failure(`Cannot resume partition ${this.number}: ${reasonOf(error)}`);
    }
    this.feed = new Feed(this.resources, this.number, position);
    this.continuity = new Continuity(this.resources, checkpoint.stream, position);
    this.saved.position = position;
    this.hasChanged = this.detector.outbox.length > 0;
    this.logged.events = this.detector.stats().events;
    this.meter.follow(this.detector.stats());
    const { discardedRules } = this.detector;
    this.log(
      `acquired at ${position}${discardedRules.length > 0 ? `; rules that changed start afresh: ${discardedRules.join(", ")}` : ""}`,
    );
  }

  private async step(): Promise<void> {
    const { settings } = this.resources;
    await this.publishMatches();
    // A consumer dies with its stream, so a look after it was made shows which stream it reads.
    while (!this.feed.isOpen) await this.open();
    const count = await this.feed.read((message) => this.take(message));
    await this.lookAtStream();
    this.lastBatchAt = performance.now();
    this.tickThrough(this.feed.position);
    if (!this.detector.canElapse) this.passQuietTime(count === 0 && this.feed.lag === 0);
    await this.publishMatches();
    await this.publisher.flush();
    if (!this.hasChanged && this.feed.position === this.saved.position) this.saved.at = performance.now();
    else if (performance.now() - this.saved.at >= settings.checkpointInterval) await this.save();
    if (performance.now() - this.logged.at >= settings.logInterval) this.logProgress();
  }

  private async open(): Promise<void> {
    await this.feed.open();
    try {
      const { config, state } = await this.lookAtStream();
      if (state.last_seq < this.feed.position)
        throw new Failure(
          `${config.name} ends before what partition ${this.number} has read, as an older backup would. Use another --group`,
        );
    } catch (error) {
      this.feed.close();
      throw error;
    }
  }

  private async lookAtStream(): Promise<StreamInfo> {
    const { manager, settings } = this.resources;
    const askedAt = performance.now();
    const info = await manager.streams.info(settings.stream);
    if (this.continuity.isMadeAnew(info)) this.startOnNewStream();
    else await this.reportDropped(info);
    this.feed.position = Math.max(this.feed.position, info.state.first_seq - 1);
    this.continuity.settle(info, this.feed.position);
    if (this.detector.canElapse) this.ticker.noteEnd(info.state.last_seq, askedAt);
    return info;
  }

  private startOnNewStream(): void {
    const { stream, quietAfter } = this.resources.settings;
    this.log(
      `warning: ${stream} was made anew, and is read from its start. What the old one held after ${this.feed.position} was never read`,
    );
    this.meter.add("streamResets", 1);
    this.feed.rewind();
    this.ticker = new Ticker(quietAfter);
    this.hasChanged = true;
    this.isUnrepeatable = true;
  }

  private async reportDropped(info: StreamInfo): Promise<void> {
    const dropped = await this.continuity.countDropped(info, this.feed.position);
    if (dropped === 0) return;
    this.meter.add("skipped", dropped);
    this.log(
      `warning: up to ${counted(dropped, "message")} went unread, dropped by the retention of ${info.config.name}`,
    );
  }

  private take(message: JsMsg): Promise<void> | undefined {
    const { settings } = this.resources;
    const { seq, data, subject, info } = message;
    this.continuity.noteRead(seq);
    this.tickThrough(seq - 1);
    const storedAt = Math.floor(info.timestampNanos / 1e6);
    const reason = this.detector.push(data, seq, storedAt);
    if (reason === undefined) return this.detector.outbox.length > 0 ? this.publishMatches() : undefined;
    const details = { "Eqlc-Reason": reason, "Eqlc-Subject": subject, "Eqlc-Sequence": `${seq}` };
    const id = messageIdOf(settings.group, settings.stream, `${seq} ${storedAt}`);
    return this.publisher.publishDeadLetter(id, data, details);
  }

  private tickThrough(sequence: number): void {
    for (let ms = this.ticker.takeDue(sequence); ms !== undefined; ms = this.ticker.takeDue(sequence)) {
      this.hasChanged ||= this.detector.stats().pending > 0;
      this.isUnrepeatable = true;
      this.detector.elapse(ms);
    }
  }

  private passQuietTime(isQuiet: boolean): void {
    if (!isQuiet) return this.quietTime.interrupt();
    const hasAdvanced = this.quietTime.pass(this.detector);
    this.isUnrepeatable ||= hasAdvanced;
  }

  /**
   * A match is published only if a replay from the checkpoint is sure to give it again. The next owner's own ticks
   * cannot change that, as they come after all that the stream held when it took over.
   */
  private async publishMatches(): Promise<void> {
    if (this.detector.outbox.length === 0) return;
    if (this.isUnrepeatable) await this.save();
    await this.lease.confirmWithin(this.resources.settings.lease);
    for (const match of this.detector.outbox.splice(0)) await this.publisher.publishMatch(match);
  }

  private async save(): Promise<void> {
    await this.publisher.flush();
    const { position } = this.feed;
    const checkpoint = { ...this.detector.checkpoint(position), stream: this.continuity.identity };
    await writeCheckpoint(this.resources, this.number, this.lease, checkpoint);
    this.saved = { position, at: performance.now() };
    // Left in the checkpoint, they would be published again by an owner who comes after the duplicate window.
    this.hasChanged = checkpoint.unpublished.length > 0;
    this.isUnrepeatable = false;
  }

  private async refreshMetrics(): Promise<void> {
    const now = performance.now();
    this.meter.follow(this.detector.stats());
    this.meter.set("checkpointAge", (now - this.saved.at) / 1000);
    if (now - this.lastBatchAt < stuckAfterMs) return this.meter.set("lag", this.feed.lag);
    const recount = this.feed.countWaiting().catch(() => undefined);
    const lag = await Promise.race([recount, sleep(longestRecountMs, undefined)]);
    this.meter.set("lag", lag ?? this.feed.lag);
  }

  private logProgress(): void {
    const stats = this.detector.stats();
    const now = performance.now();
    const rate = Math.round(((stats.events - this.logged.events) * 1000) / (now - this.logged.at));
    this.log(`${rate} events/s, lag ${this.feed.lag}, checkpoint at ${this.saved.position}, ${toJson(stats)}`);
    this.logged = { events: stats.events, at: now };
  }
}
