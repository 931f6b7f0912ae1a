import type { Consumer, ConsumerInfo, JsMsg } from "@nats-io/jetstream";
import { nanos } from "@nats-io/transport-node";
import type { Resources } from "./resources.ts";
import { subjectOf } from "./settings.ts";

const batchMessages = 1000;
/** The shortest wait that the client allows. */
const batchMs = 1000;
const fetchBytes = 1024 * 1024;
/** The client's own limit on a fetch that is bounded in bytes. */
const fetchMessages = 100;
const abandonedAfterMs = 30_000;

type Take = (message: JsMsg) => Promise<void> | undefined;

/** The client has no code for this, only the server's words. */
const isFetchFull = (error: unknown): boolean => /exceeds maxbytes/i.test((error as Error).message);

/**
 * A partition's messages in order, a batch at a time. The position is the checkpoint's and not a consumer's, so the
 * consumer acknowledges nothing, and on any doubt is replaced by a new one that starts after the position.
 */
export class Feed {
  private readonly resources: Resources;
  private readonly subject: string;
  private consumer: Consumer | undefined;
  private delivered = 0;
  /** No message of the partition up to this stream sequence is still to be read. */
  position: number;
  /** How many messages of the partition were still to come after the last one. */
  lag = 0;

  constructor(resources: Resources, partition: number, position: number) {
    this.resources = resources;
    this.subject = subjectOf(resources.settings, partition);
    this.position = position;
  }

  get isOpen(): boolean {
    return this.consumer !== undefined;
  }

  private addConsumer(): Promise<ConsumerInfo> {
    const { manager, settings } = this.resources;
    return manager.consumers.add(settings.stream, {
      filter_subject: this.subject,
      deliver_policy: "by_start_sequence",
      opt_start_seq: this.position + 1,
      ack_policy: "none",
      inactive_threshold: nanos(abandonedAfterMs),
      mem_storage: true,
      num_replicas: 1,
    });
  }

  async open(): Promise<void> {
    const info = await this.addConsumer();
    this.consumer = this.resources.client.consumers.getConsumerFromInfo(info);
    this.delivered = 0;
    this.lag = info.num_pending;
  }

  /** Hands over each message of the next batch, and gives their number. */
  async read(take: Take): Promise<number> {
    const before = this.delivered;
    const deadline = performance.now() + batchMs;
    try {
      let hasMore;
      do hasMore = await this.fetch(take, fetchBytes);
      while (hasMore && this.delivered - before < batchMessages && performance.now() < deadline);
      if (!hasMore) await this.confirmPosition();
      return this.delivered - before;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** True if the fetch ended because it was full. */
  private async fetch(take: Take, maxBytes: number): Promise<boolean> {
    const before = this.delivered;
    try {
      for await (const message of await this.consumer!.fetch({ max_bytes: maxBytes, expires: batchMs })) {
        const { deliverySequence, streamSequence, pending } = message.info;
        this.delivered++;
        if (deliverySequence !== this.delivered) throw new Error("a message was lost on its way");
        this.position = streamSequence;
        this.lag = pending;
        const waiting = take(message);
        if (waiting) await waiting;
        // The client would go on waiting for the rest of the bytes.
        if (this.delivered - before === fetchMessages) return true;
      }
      return false;
    } catch (error) {
      if (!isFetchFull(error)) throw error;
      // If nothing came, the next message is larger than a whole fetch.
      return this.delivered > before || this.fetch(take, maxBytes * 2);
    }
  }

  /**
   * Asks the server, since a short batch can also mean that it is out of reach or has forgotten the consumer.
   * The position then moves past the messages of other partitions.
   */
  private async confirmPosition(): Promise<void> {
    const { num_pending, delivered } = await this.consumer!.info();
    if (delivered.consumer_seq !== this.delivered) throw new Error("a message was lost on its way");
    this.position = Math.max(this.position, delivered.stream_seq);
    this.lag = num_pending;
  }

  /** The lag of a feed that is not being read, and whose consumer may be gone. */
  async countWaiting(): Promise<number> {
    const { stream_name, name, num_pending } = await this.addConsumer();
    await this.resources.manager.consumers.delete(stream_name, name);
    return num_pending;
  }

  rewind(): void {
    this.close();
    this.position = 0;
    this.lag = 0;
  }

  close(): void {
    // If this fails, the server removes the consumer by itself.
    this.consumer?.delete().catch(() => {});
    this.consumer = undefined;
  }
}
