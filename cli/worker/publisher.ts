import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { headers } from "@nats-io/transport-node";
import { reasonOf } from "../../compiler/tooling.ts";
import { log, type Resources } from "./resources.ts";

/** A match, ready to publish. */
export interface Outgoing {
  id: string;
  body: string;
}

export function messageIdOf(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 32);
}

const retryMs = 500;
const maxInFlight = 256;

/** Publishes until the server has acknowledged. A message's id lets it drop those that it has seen before. */
export class Publisher {
  private readonly resources: Resources;
  private readonly signal: AbortSignal;
  private inFlight: Promise<void>[] = [];
  private hasWarned = false;

  constructor(resources: Resources, signal: AbortSignal) {
    this.resources = resources;
    this.signal = signal;
  }

  /** Waits while too many are unacknowledged, which holds up the reading of events. */
  async publish(
    subject: string,
    id: string,
    body: Uint8Array | string,
    extraHeaders: Record<string, string> = {},
  ): Promise<void> {
    this.inFlight.push(this.deliver(subject, id, body, extraHeaders));
    if (this.inFlight.length >= maxInFlight) await this.flush();
  }

  async flush(): Promise<void> {
    await Promise.all(this.inFlight.splice(0));
    this.signal.throwIfAborted();
  }

  private async deliver(
    subject: string,
    msgID: string,
    body: Uint8Array | string,
    extraHeaders: Record<string, string>,
  ): Promise<void> {
    while (!this.signal.aborted) {
      const values = headers();
      for (const [name, value] of Object.entries(extraHeaders))
        values.set(name, value.slice(0, 200).replace(/[^ -~]/g, "?"));
      try {
        await this.resources.client.publish(subject, body, { msgID, headers: values });
        this.hasWarned = false;
        return;
      } catch (error) {
        if (!this.hasWarned) log(`Cannot publish to ${subject}, and will keep trying: ${reasonOf(error)}`);
        this.hasWarned = true;
        await sleep(retryMs);
      }
    }
  }
}
