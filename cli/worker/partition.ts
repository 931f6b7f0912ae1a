import { setTimeout as sleep } from "node:timers/promises";
import type { JsMsg } from "@nats-io/jetstream";
import { reasonOf } from "../../compiler/tooling.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { Failure } from "../failure.ts";
import { toJson } from "../output/json.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { Feed } from "./feed.ts";
import type { Lease } from "./lease.ts";
import { PartitionDetector } from "./partition-detector.ts";
import { messageIdOf, Publisher } from "./publisher.ts";
import { log, type Resources } from "./resources.ts";

const retryMs = 500;
/** Trying time on a copy may take no more than this share of a quiet worker. */
const shareForAdvancing = 0.05;

/** Runs one partition for as long as its lease is held. */
export class Partition {
  private readonly resources: Resources;
  private readonly number: number;
  private readonly publisher: Publisher;
  private feed!: Feed;
  private detector!: PartitionDetector;
  private isStopping = false;
  private saved = { position: 0, at: performance.now() };
  private quiet: { since: number; nextTry: number } | undefined;
  /** True from a move of time until the checkpoint that records it. */
  private hasAdvanced = false;
  private logged = { events: 0, at: performance.now() };
  readonly lease: Lease;

  constructor(resources: Resources, number: number, lease: Lease) {
    [this.resources, this.number, this.lease] = [resources, number, lease];
    this.publisher = new Publisher(resources, lease.lost);
  }

  /** Has `run` write a checkpoint, free the lease and return. */
  stop(): void {
    this.isStopping = true;
  }

  async run(module: GeneratedModule): Promise<void> {
    await this.persistently(() => this.resume(module));
    try {
      while (!this.isStopping) await this.persistently(() => this.step());
      await this.persistently(() => this.save());
      await this.lease.write({ owner: null });
      log(`partition ${this.number}: released at ${this.feed.position}`);
    } finally {
      this.feed.close();
    }
  }

  /** Tries again through faults of the network and the server. Gives up when the lease is lost. */
  private async persistently(work: () => Promise<void>): Promise<void> {
    for (let failures = 0; ; failures++) {
      this.lease.lost.throwIfAborted();
      try {
        return await work();
      } catch (error) {
        if (error instanceof Failure || this.lease.lost.aborted) throw error;
        if (failures % 20 === 0) log(`partition ${this.number}: ${reasonOf(error)}; trying again`);
        this.quiet = undefined;
        await sleep(retryMs);
      }
    }
  }

  private async resume(module: GeneratedModule): Promise<void> {
    const { settings, manager, maxBodyBytes } = this.resources;
    const checkpoint = await readCheckpoint(this.resources, this.number, this.lease);
    const { position } = checkpoint;
    const { first_seq, last_seq } = (await manager.streams.info(settings.stream)).state;
    if (last_seq < position)
      throw new Failure(
        `${settings.stream} ends before the checkpoint of partition ${this.number}. If it was made anew, use another --group`,
      );
    if (position > 0 && first_seq > position + 1)
      log(
        `partition ${this.number}: the stream has dropped messages ${position + 1} to ${first_seq - 1}; any of this partition were never read`,
      );
    try {
      this.detector = new PartitionDetector(
        module,
        settings,
        `${settings.group} ${settings.stream}`,
        maxBodyBytes,
        checkpoint,
      );
    } catch (error) {
      throw new Failure(`Cannot resume partition ${this.number}: ${reasonOf(error)}`);
    }
    this.feed = new Feed(this.resources, this.number, position);
    this.saved.position = position;
    this.logged.events = this.detector.stats().events;
    const { discardedRules } = this.detector;
    log(
      `partition ${this.number}: acquired at ${position}${discardedRules.length > 0 ? `; rules that changed start afresh: ${discardedRules.join(", ")}` : ""}`,
    );
  }

  private async step(): Promise<void> {
    const { settings } = this.resources;
    // A replay could not repeat a move of time, so what that released is saved before it is published.
    if (this.hasAdvanced) await this.save();
    await this.publishMatches();
    const count = await this.feed.read((message) => this.take(message));
    await this.publisher.flush();
    if (count > 0 || !(await this.feed.isCaughtUp())) this.quiet = undefined;
    else this.passQuietTime();
    const isDue =
      performance.now() - this.saved.at >= settings.checkpointInterval && this.feed.position !== this.saved.position;
    if (isDue) await this.save();
    if (performance.now() - this.logged.at >= settings.logInterval) this.logProgress();
  }

  private take(message: JsMsg): Promise<void> | undefined {
    const { settings, maxBodyBytes } = this.resources;
    const { seq, data, subject, info } = message;
    const storedAt = Math.floor(info.timestampNanos / 1e6);
    const reason = this.detector.push(data, seq, storedAt);
    if (reason === undefined) return this.detector.outbox.length > 0 ? this.publishMatches() : undefined;
    const details = { "Eqlc-Reason": reason, "Eqlc-Subject": subject, "Eqlc-Sequence": `${seq}` };
    return this.publisher.publish(
      settings.deadLetterSubject,
      messageIdOf(settings.group, settings.stream, `${seq} ${storedAt}`),
      data.subarray(0, maxBodyBytes),
      details,
    );
  }

  private async publishMatches(): Promise<void> {
    for (const { id, body } of this.detector.outbox.splice(0))
      await this.publisher.publish(this.resources.settings.matchSubject, id, body);
  }

  /** Quiet counts only while the server keeps confirming that nothing waits. */
  private passQuietTime(): void {
    const now = performance.now();
    this.quiet ??= { since: now, nextTry: now + this.resources.settings.quietAfter };
    if (now < this.quiet.nextTry) return;
    this.hasAdvanced = this.detector.advanceBy(Math.floor(now - this.quiet.since));
    if (this.hasAdvanced) this.quiet.since = now;
    this.quiet.nextTry = now + (performance.now() - now) / shareForAdvancing;
  }

  private async save(): Promise<void> {
    await this.publisher.flush();
    const { position } = this.feed;
    await writeCheckpoint(this.resources, this.number, this.lease, this.detector.checkpoint(position));
    this.saved = { position, at: performance.now() };
    this.hasAdvanced = false;
  }

  private logProgress(): void {
    const stats = this.detector.stats();
    const now = performance.now();
    const rate = Math.round(((stats.events - this.logged.events) * 1000) / (now - this.logged.at));
    log(
      `partition ${this.number}: ${rate} events/s, lag ${this.feed.lag}, checkpoint at ${this.saved.position}, ${toJson(stats)}`,
    );
    this.logged = { events: stats.events, at: now };
  }
}
