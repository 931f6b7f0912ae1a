import { MessageChannel } from "node:worker_threads";
import type { Piscina } from "piscina";
import { lazyPackage } from "../../files/index.ts";
import type { ModuleOrigin } from "../built-module.ts";
import type { Batch } from "./batch.ts";
import type { Runner } from "./in-order.ts";
import type { SiftSettings } from "./sifter.ts";

export interface Threads {
  /** Each resolves once its thread has loaded the module, so that no part waits for that. It may never. */
  runners: Promise<Runner>[];
  /** Starts as many as are worth it for so many milliseconds of work. */
  expect(msLeft: number): void;
  /** The same, to judge by the pace so far. */
  consider(shareDone: number): void;
  close(): Promise<unknown>;
}

// An import would take several turns of the event loop, each behind a megabyte of reading.
const piscina = lazyPackage<{ Piscina: typeof Piscina }>("piscina");

/** Work is slow at first, so its pace is not judged sooner than this many milliseconds. */
const msToJudge = 150;

function runnerOn(pool: Piscina): Runner {
  return (part, deliver) =>
    new Promise((resolve, reject) => {
      const { port1: port, port2: threadPort } = new MessageChannel();
      port.on("message", async (batch: Batch) => {
        if (batch.end) port.close();
        await deliver(batch);
        if (batch.end) resolve();
        else port.postMessage(null);
      });
      pool.run({ part, port: threadPort }, { name: "sift", transferList: [threadPort] as never }).catch(reject);
    });
}

/** A thread is started for each `msForThread` of work that is left. */
export function createThreads(
  most: number,
  msForThread: number,
  origin: ModuleOrigin,
  settings: SiftSettings,
): Threads {
  const startedAt = performance.now();
  const pools: Piscina[] = [];
  let closing: Promise<unknown> | undefined;
  const starters: (() => void)[] = [];

  /** Each thread has a pool of its own, since it keeps its detector from one part to the next. */
  function createPool(): Piscina {
    const { Piscina } = piscina();
    const filename = new URL("thread-entry.cjs", import.meta.url).href;
    return new Piscina({ filename, minThreads: 1, maxThreads: 1, atomics: "disabled", recordTiming: false });
  }

  async function startWhenWanted(): Promise<Runner> {
    await new Promise<void>((start) => starters.push(start));
    const pool = createPool();
    pools.push(pool);
    await pool.run({ origin, settings }, { name: "prepare" });
    return runnerOn(pool);
  }

  function expect(msLeft: number): void {
    for (const start of starters.slice(0, Math.floor(msLeft / msForThread))) start();
  }

  return {
    expect,
    runners: Array.from({ length: most }, startWhenWanted),
    consider(shareDone) {
      const ms = performance.now() - startedAt;
      if (shareDone === 0 || ms < Math.min(msToJudge, msForThread)) return;
      expect((ms / shareDone) * (1 - shareDone));
    },
    close: () => (closing ??= Promise.all(pools.map((pool) => pool.destroy()))),
  };
}
