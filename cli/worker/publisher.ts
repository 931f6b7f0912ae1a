import { setTimeout as sleep } from "node:timers/promises";
import { headers, type MsgHdrs } from "@nats-io/transport-node";
import { reasonOf } from "../../files/index.ts";
import { Failure } from "../failure.ts";
import type { PartitionMeter } from "./metrics.ts";
import { formsOfDeadLetter, formsOfMatch, messageIdOf, type Outgoing } from "./outgoing.ts";
import { isSealed, isTooLarge, log, type Resources } from "./resources.ts";

const retryMs = 500;
const maxInFlight = 256;
const maxBytesInFlight = 4 * 1024 * 1024;

type Details = Record<string, string>;

function headersOf(details: Details): MsgHdrs {
  const values = headers();
  for (const [name, value] of Object.entries(details)) values.set(name, value.slice(0, 200).replace(/[^ -~]/g, "?"));
  return values;
}

/**
 * Publishes until the server has acknowledged. A message's id lets it drop those that it has seen before.
 * Callers wait while too much is unacknowledged, which holds up the reading of events.
 */
export class Publisher {
  private readonly resources: Resources;
  private readonly signal: AbortSignal;
  private readonly meter: PartitionMeter;
  private inFlight: Promise<void>[] = [];
  private bytesInFlight = 0;
  private hasWarned = false;
  private failure: Error | undefined;

  constructor(resources: Resources, signal: AbortSignal, meter: PartitionMeter) {
    this.resources = resources;
    this.signal = signal;
    this.meter = meter;
  }

  publishMatch(match: Outgoing): Promise<void> {
    return this.track(this.deliverMatch(match), match.body.length);
  }

  publishDeadLetter(id: string, data: Uint8Array, details: Details): Promise<void> {
    return this.track(this.deliverDeadLetter(id, data, details), data.length);
  }

  /** Throws unless all that was given so far has been dealt with, so that no checkpoint passes over it. */
  async flush(): Promise<void> {
    await Promise.all(this.inFlight.splice(0));
    this.bytesInFlight = 0;
    this.signal.throwIfAborted();
    if (this.failure) throw this.failure;
  }

  private async track(delivery: Promise<void>, bytes: number): Promise<void> {
    const settled = delivery.catch((error) => {
      this.failure ??= error;
    });
    this.inFlight.push(settled);
    this.bytesInFlight += bytes;
    if (this.inFlight.length >= maxInFlight || this.bytesInFlight >= maxBytesInFlight) await this.flush();
  }

  private async deliverMatch(match: Outgoing): Promise<void> {
    const { matchSubject } = this.resources.settings;
    if (await this.deliver(matchSubject, match.id, formsOfMatch(match), {})) return;
    this.meter.add("refused", 1);
    log(`A match is too large for ${matchSubject} even without its events, and goes to the dead letters`);
    await this.deliverDeadLetter(messageIdOf(match.id), Buffer.from(match.body), {
      "Eqlc-Reason": "a match too large for its stream",
      "Eqlc-Subject": matchSubject,
    });
  }

  private async deliverDeadLetter(id: string, data: Uint8Array, details: Details): Promise<void> {
    const { settings, maxBodyBytes } = this.resources;
    this.meter.add("deadLetters", 1);
    if (await this.deliver(settings.deadLetterSubject, id, formsOfDeadLetter(data, maxBodyBytes), details)) return;
    this.meter.add("refused", 1);
    log(`A dead letter is too large for ${settings.deadLetterSubject} even when empty: ${JSON.stringify(details)}`);
  }

  /** Publishes the first form that is small enough. False if none is. */
  private async deliver(subject: string, id: string, forms: Iterable<Uint8Array>, details: Details): Promise<boolean> {
    for (const body of forms) {
      if (body.length > this.resources.maxBodyBytes) continue;
      if (await this.insist(subject, id, body, details)) return true;
    }
    return false;
  }

  /** Tries for as long as the refusal may pass. False if the message is too large. */
  private async insist(subject: string, msgID: string, body: Uint8Array, details: Details): Promise<boolean> {
    for (;;) {
      this.signal.throwIfAborted();
      try {
        await this.resources.client.publish(subject, body, { msgID, headers: headersOf(details) });
        this.hasWarned = false;
        return true;
      } catch (error) {
        if (isTooLarge(error)) return false;
        if (isSealed(error)) throw new Failure(`Cannot publish to ${subject}, as its stream is sealed`);
        if (!this.hasWarned) log(`Cannot publish to ${subject}, and will keep trying: ${reasonOf(error)}`);
        this.hasWarned = true;
        await sleep(retryMs);
      }
    }
  }
}
