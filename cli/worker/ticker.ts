/** Real time that has passed, and the end of the stream when it had. */
interface Tick {
  ms: number;
  lastSequence: number;
}

/** Each tick can cost a checkpoint. */
const shortestTickMs = 500;
/** Looks come about every second. If one is much later, the worker or the server has stood still. */
const longestStepMs = 2000;

/**
 * Measures real time between looks at the stream, and hands it out at its place among the messages. So a host that
 * sent nothing between two ticks was silent for that long, however far behind the worker is.
 */
export class Ticker {
  private readonly tickMs: number;
  private readonly waiting: Tick[] = [];
  private lastAnswerAt: number | undefined;
  private passedMs = 0;

  constructor(tickMs: number) {
    this.tickMs = Math.max(tickMs, shortestTickMs);
  }

  /** The server, asked at `askedAt`, has just said where the stream ends. */
  noteEnd(lastSequence: number, askedAt: number): void {
    if (this.lastAnswerAt !== undefined) this.passedMs += Math.min(askedAt - this.lastAnswerAt, longestStepMs);
    this.lastAnswerAt = performance.now();
    if (this.passedMs < this.tickMs) return;
    this.waiting.push({ ms: Math.floor(this.passedMs), lastSequence });
    this.passedMs = 0;
  }

  /** What has cut off the worker may have cut off the agents too, so they get a whole tick to be heard again. */
  interrupt(): void {
    this.lastAnswerAt = undefined;
    this.passedMs = 0;
  }

  /** The length of the next tick, if all that came before it has been read. */
  takeDue(readThrough: number): number | undefined {
    const isDue = this.waiting.length > 0 && this.waiting[0].lastSequence <= readThrough;
    return isDue ? this.waiting.shift()!.ms : undefined;
  }
}
