import { createHash } from "node:crypto";
import { parseJson } from "../../files/index.ts";
import { toJson } from "../output/json.ts";

/** A match, ready to publish. */
export interface Outgoing {
  id: string;
  body: string;
  /** Its events' places in the stream. Checkpoints of earlier releases lack them. */
  streamSequences?: (number | null)[];
}

export function messageIdOf(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 32);
}

/** The match whole, and then ever smaller, for a stream that cannot take it so. */
export function* formsOfMatch({ body, streamSequences }: Outgoing): Generator<Buffer> {
  yield Buffer.from(body);
  const brief = { ...(parseJson(body) as object), events: [], ...(streamSequences && { streamSequences }) };
  yield Buffer.from(toJson(brief));
  yield Buffer.from(toJson({ ...brief, keys: [] }));
}

/** As much of a dead letter as fits in a message, and then half as much each time, down to nothing. */
export function* formsOfDeadLetter(data: Uint8Array, maxBytes: number): Generator<Uint8Array> {
  for (let length = Math.min(data.length, maxBytes); length > 0; length >>= 1) yield data.subarray(0, length);
  yield data.subarray(0, 0);
}
