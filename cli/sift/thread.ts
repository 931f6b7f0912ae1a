// What the threads that read files run.
import { once } from "node:events";
import type { MessagePort } from "node:worker_threads";
import type { Part } from "../../files/index.ts";
import { type ModuleOrigin, moduleFrom } from "../built-module.ts";
import { type Batch, transferablesOf } from "./batch.ts";
import { createSifter, type Sifter, type SiftSettings } from "./sifter.ts";

let sifter: Sifter;

export async function prepare({ origin, settings }: { origin: ModuleOrigin; settings: SiftSettings }): Promise<void> {
  sifter = createSifter(await moduleFrom(origin), settings);
}

/** Sends each batch through the port. The main thread answers when it has room for more. */
export async function sift({ part, port }: { part: Part; port: MessagePort }): Promise<void> {
  let answered: Promise<unknown> = Promise.resolve();
  async function send(batch: Batch): Promise<void> {
    await answered;
    answered = once(port, "message");
    port.postMessage(batch, transferablesOf(batch));
  }
  await send(await sifter(part, { isLocal: false, send }));
}
