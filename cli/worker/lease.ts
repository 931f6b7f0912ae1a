import { randomUUID } from "node:crypto";
import type { KV, KvEntry } from "@nats-io/kv";
import type { CheckpointPointer } from "./checkpoint.ts";
import { isConflict } from "./resources.ts";

/** One key holds both the owner and the checkpoint, so the comparison that guards the one guards the other. */
export interface LeaseRecord {
  /** Different each time the lease is taken. Null while it is free. */
  owner: string | null;
  checkpoint: CheckpointPointer | null;
}

export const leaseKeyOf = (partition: number): string => `partition.${partition}`;

export function recordIn(entry: KvEntry | null): LeaseRecord {
  return entry?.operation === "PUT" ? entry.json() : { owner: null, checkpoint: null };
}

export class LeaseLost extends Error {}

export class Lease {
  private readonly bucket: KV;
  private readonly key: string;
  private readonly owner: string;
  private revision: number;
  private renewedAt = performance.now();
  private writes: Promise<unknown> = Promise.resolve();
  private readonly loss = new AbortController();
  checkpoint: CheckpointPointer | null;

  private constructor(bucket: KV, key: string, { owner, checkpoint }: LeaseRecord, revision: number) {
    this.bucket = bucket;
    this.key = key;
    this.owner = owner!;
    this.checkpoint = checkpoint;
    this.revision = revision;
  }

  /** Takes the lease if its key is still as it was seen. */
  static async take(bucket: KV, partition: number, seen: KvEntry | null, worker: string): Promise<Lease | undefined> {
    const record = { ...recordIn(seen), owner: `${worker}/${randomUUID()}` };
    try {
      return new Lease(
        bucket,
        leaseKeyOf(partition),
        record,
        await bucket.put(leaseKeyOf(partition), JSON.stringify(record), { previousSeq: seen?.revision ?? 0 }),
      );
    } catch (error) {
      if (isConflict(error)) return undefined;
      throw error;
    }
  }

  get lost(): AbortSignal {
    return this.loss.signal;
  }

  /** Renews the lease, and makes the change only if nobody else has taken it. */
  write(change: Partial<LeaseRecord> = {}): Promise<void> {
    const write = this.writes.then(() => this.compareAndSet(change));
    this.writes = write.catch(() => {});
    return write;
  }

  /** Renews a lease that may have run out, so that a worker which has stood still does not act on it. */
  async confirmWithin(ms: number): Promise<void> {
    if (performance.now() - this.renewedAt >= ms) await this.write();
    this.lost.throwIfAborted();
  }

  private async compareAndSet(change: Partial<LeaseRecord>): Promise<void> {
    for (;;) {
      this.lost.throwIfAborted();
      const record = { owner: this.owner, checkpoint: this.checkpoint, ...change };
      const askedAt = performance.now();
      try {
        this.revision = await this.bucket.update(this.key, JSON.stringify(record), this.revision);
        this.checkpoint = record.checkpoint;
        this.renewedAt = askedAt;
        return;
      } catch (error) {
        if (!isConflict(error)) throw error;
      }
      // The other write may be our own, whose answer was lost.
      const entry = await this.bucket.get(this.key);
      if (recordIn(entry).owner === this.owner) {
        this.revision = entry!.revision;
        this.checkpoint = recordIn(entry).checkpoint;
      } else {
        this.loss.abort(new LeaseLost("another worker has taken its lease"));
      }
    }
  }
}
