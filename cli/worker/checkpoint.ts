import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { StoredMsg } from "@nats-io/jetstream";
import { reasonOf } from "../../files/index.ts";
import { Failure } from "../failure.ts";
import type { StreamIdentity } from "./continuity.ts";
import type { Lease } from "./lease.ts";
import type { Outgoing } from "./outgoing.ts";
import { isSealed, isTooLarge, type Resources } from "./resources.ts";

const checkpointFormat = 1;

/** docs/fleet.md describes the format; what it holds must keep opening. */
export interface Checkpoint {
  /** The state has seen all of the partition up to this stream sequence. */
  position: number;
  /** The stream that the position is in. */
  stream?: StreamIdentity;
  /** The latest event time believed, in epoch milliseconds, for a module that has no `elapse`. */
  eventTime: number | null;
  state?: string;
  /** Matches that the state has released, and that may not have been published. */
  unpublished: Outgoing[];
}

/** The stream sequences of a checkpoint's parts. It stands in the lease. */
export interface CheckpointPointer {
  format: number;
  parts: number[];
}

/** The parts count for nothing until the lease points to them, which only its holder can make it do. */
export async function writeCheckpoint(
  resources: Resources,
  partition: number,
  lease: Lease,
  checkpoint: Checkpoint,
): Promise<void> {
  const { client, manager, settings, checkpointStream, maxBodyBytes } = resources;
  const subject = `${settings.group}.checkpoints.${partition}`;
  const bytes = await promisify(gzip)(JSON.stringify(checkpoint), { level: 1 });
  const parts: number[] = [];
  for (let start = 0; start < bytes.length; start += maxBodyBytes) {
    lease.lost.throwIfAborted();
    const { seq } = await client.publish(subject, bytes.subarray(start, start + maxBodyBytes)).catch((error) => {
      if (!isTooLarge(error) && !isSealed(error)) throw error;
      throw new Failure(`${checkpointStream} refuses the checkpoint of partition ${partition}: ${reasonOf(error)}`);
    });
    parts.push(seq);
  }
  await lease.write({ checkpoint: { format: checkpointFormat, parts } });
  // The server takes a purge up to sequence 1 for a purge of everything. What a failed purge leaves, the next takes.
  if (parts[0] > 1) await manager.streams.purge(checkpointStream, { filter: subject, seq: parts[0] }).catch(() => {});
}

export async function readCheckpoint(
  { manager, checkpointStream }: Resources,
  partition: number,
  lease: Lease,
): Promise<Checkpoint> {
  const pointer = lease.checkpoint;
  if (!pointer) return { position: 0, eventTime: null, unpublished: [] };
  if (pointer.format > checkpointFormat)
    throw new Failure(`The checkpoint of partition ${partition} has format ${pointer.format}, from a newer eqlc`);
  const parts: (StoredMsg | null)[] = [];
  for (const seq of pointer.parts) parts.push(await manager.streams.getMessage(checkpointStream, { seq }));
  try {
    const checkpoint = JSON.parse((await promisify(gunzip)(Buffer.concat(parts.map((part) => part!.data)))).toString());
    // The first checkpoints did not name their stream, but it existed when they were written.
    return { stream: { existedAt: parts[0]!.time.getTime() }, ...checkpoint };
  } catch {
    // A new owner may have replaced it while it was being read.
    await lease.write();
    throw new Failure(
      `The checkpoint of partition ${partition} is damaged. Another --group starts afresh from the stream`,
    );
  }
}
