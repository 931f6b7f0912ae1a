import type * as CliProgress from "cli-progress";
import { lazyPackage } from "../../files/index.ts";

const cliProgress = lazyPackage<typeof CliProgress>("cli-progress");

export interface Progress {
  update(done: number): void;
  /** Takes the bar off the screen, so that something else can be written. The next update brings it back. */
  clear(): void;
}

/** Work that ends sooner than this many milliseconds shows no bar. */
const quietMs = 500;

/** A bar on standard error, if that is a terminal. */
export function createProgress(label: string, total: number): Progress {
  if (!process.stderr.isTTY || total === 0) return { update() {}, clear() {} };
  const bar = new (cliProgress().SingleBar)({
    format: `${label} {bar} {percentage}%`,
    stream: process.stderr,
    clearOnComplete: true,
    barsize: 30,
    linewrap: true,
  });
  const startedAt = performance.now();
  let isShown = false;
  return {
    update(done) {
      if (performance.now() - startedAt < quietMs) return;
      if (isShown) bar.update(done);
      else bar.start(total, done);
      isShown = true;
    },
    clear() {
      if (isShown) bar.stop();
      isShown = false;
    },
  };
}
