import type { PartitionDetector } from "./partition-detector.ts";

/** Trying time on a copy may take no more than this share of a quiet worker. */
const shareForAdvancing = 0.05;

/** Time for a module that has no `elapse`: its one clock moves on only while the whole partition is quiet. */
export class QuietTime {
  private readonly quietAfter: number;
  private quiet: { since: number; nextTry: number } | undefined;

  constructor(quietAfter: number) {
    this.quietAfter = quietAfter;
  }

  interrupt(): void {
    this.quiet = undefined;
  }

  /** The server has confirmed that nothing waits. True if the detector's time has moved. */
  pass(detector: PartitionDetector): boolean {
    const now = performance.now();
    this.quiet ??= { since: now, nextTry: now + this.quietAfter };
    if (now < this.quiet.nextTry) return false;
    const hasAdvanced = detector.advanceBy(Math.floor(now - this.quiet.since));
    if (hasAdvanced) this.quiet.since = now;
    this.quiet.nextTry = now + (performance.now() - now) / shareForAdvancing;
    return hasAdvanced;
  }
}
