import type { StreamInfo, StreamState } from "@nats-io/jetstream";
import type { Resources } from "./resources.ts";

/** The server lists a stream's deleted messages only all at once. */
const mostDeletedListed = 10_000;

/** What tells a stream from a later one of the same name. */
export interface StreamIdentity {
  created?: string;
  /** A time by the server's clock, in epoch milliseconds, at which the stream existed. */
  existedAt: number;
}

/** Follows a stream from one look to the next, to find the messages that a partition can no longer read. */
export class Continuity {
  /** Undefined until a new group's first look. */
  identity: StreamIdentity | undefined;
  private readonly resources: Resources;
  private accountedThrough: number;
  private readonly readSince = new Set<number>();

  constructor(resources: Resources, identity: StreamIdentity | undefined, position: number) {
    this.resources = resources;
    this.identity = identity;
    this.accountedThrough = position;
  }

  noteRead(sequence: number): void {
    this.readSince.add(sequence);
  }

  /** The time of creation is not enough: a restart after an update changes it, and so may a restored backup. */
  isMadeAnew({ created, state }: StreamInfo): boolean {
    if (!this.identity || created === this.identity.created) return false;
    const oldestMessageAt = state.messages > 0 ? Date.parse(state.first_ts) : Infinity;
    return Math.min(Date.parse(created), oldestMessageAt) > this.identity.existedAt;
  }

  /** How many messages have gone unread since the last look. The server cannot say which partitions they were in. */
  async countDropped({ state }: StreamInfo, position: number): Promise<number> {
    if (!this.identity) return 0;
    const fromFront = this.countUnread(this.accountedThrough, state.first_seq - 1);
    if (!state.num_deleted) return fromFront;
    return fromFront + (await this.countHoles(state, position));
  }

  private countUnread(after: number, through: number): number {
    const read = [...this.readSince].filter((sequence) => sequence > after && sequence <= through);
    return Math.max(0, through - after) - read.length;
  }

  /** A limit on each subject, or the purge of one, drops messages from the middle of a stream. */
  private async countHoles({ first_seq, num_deleted }: StreamState, position: number): Promise<number> {
    const { manager, settings } = this.resources;
    const after = Math.max(this.accountedThrough, first_seq - 1);
    const passedOver = this.countUnread(after, position);
    if (passedOver === 0) return 0;
    if (num_deleted > mostDeletedListed) return settings.partitions === 1 ? passedOver : 0;
    const { deleted = [] } = (await manager.streams.info(settings.stream, { deleted_details: true })).state;
    return deleted.filter((sequence) => sequence > after && sequence <= position && !this.readSince.has(sequence))
      .length;
  }

  /** The next look is compared with this one. */
  settle({ created, state }: StreamInfo, position: number): void {
    this.identity = { created, existedAt: Math.max(Date.parse(created), Date.parse(state.last_ts)) };
    this.accountedThrough = position;
    this.readSince.clear();
  }
}
