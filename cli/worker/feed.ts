import type { Consumer, JsMsg } from "@nats-io/jetstream";
import { nanos } from "@nats-io/transport-node";
import type { Resources } from "./resources.ts";
import { subjectOf } from "./settings.ts";

const batchSize = 1000;
/** The shortest that the client allows. */
const batchMs = 1000;
const abandonedAfterMs = 30_000;

/**
 * A partition's messages in order, a batch at a time. The position is the checkpoint's and not a consumer's, so the
 * consumer acknowledges nothing, and on any doubt is replaced by a new one that starts after the position.
 */
export class Feed {
  private readonly resources: Resources;
  private readonly subject: string;
  private consumer: Consumer | undefined;
  private delivered = 0;
  position: number;
  /** How many messages of the partition were still to come after the last one. */
  lag = 0;

  constructor(resources: Resources, partition: number, position: number) {
    this.resources = resources;
    this.subject = subjectOf(resources.settings, partition);
    this.position = position;
  }

  private async open(): Promise<Consumer> {
    const { manager, client, settings } = this.resources;
    const info = await manager.consumers.add(settings.stream, {
      filter_subject: this.subject,
      deliver_policy: "by_start_sequence",
      opt_start_seq: this.position + 1,
      ack_policy: "none",
      inactive_threshold: nanos(abandonedAfterMs),
      mem_storage: true,
      num_replicas: 1,
    });
    this.delivered = 0;
    this.lag = info.num_pending;
    return client.consumers.getConsumerFromInfo(info);
  }

  /** Hands over each message of the next batch, and gives their number. */
  async read(take: (message: JsMsg) => Promise<void> | undefined): Promise<number> {
    let count = 0;
    try {
      this.consumer ??= await this.open();
      for await (const message of await this.consumer.fetch({ max_messages: batchSize, expires: batchMs })) {
        const { deliverySequence, streamSequence, pending } = message.info;
        if (deliverySequence !== ++this.delivered) throw new Error("a message was lost on its way");
        [this.position, this.lag] = [streamSequence, pending];
        count++;
        const waiting = take(message);
        if (waiting) await waiting;
      }
      return count;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Asks the server, since an empty batch can also mean that it is out of reach or has forgotten the consumer. */
  async isCaughtUp(): Promise<boolean> {
    try {
      const { num_pending, delivered } = await this.consumer!.info();
      if (delivered.consumer_seq !== this.delivered) throw new Error("a message was lost on its way");
      this.lag = num_pending;
      return num_pending === 0;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    // If this fails, the server removes the consumer by itself.
    this.consumer?.delete().catch(() => {});
    this.consumer = undefined;
  }
}
