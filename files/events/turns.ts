/** What a reader that calls back uses to hand its findings to a loop. */
export interface Turns<T> {
  add(item: T): void;
  /** Waits until the loop has taken all that was added, and asks for more. */
  pause(): Promise<void>;
  /** The loop has been left. */
  signal: AbortSignal;
}

/** Lets `read` and the loop over its items take turns, so that reading is never ahead by more than one turn. */
export async function* inTurns<T>(read: (turns: Turns<T>) => Promise<void>): AsyncGenerator<T[], void> {
  const items: T[] = [];
  const left = new AbortController();
  let isDone = false;
  let wakeLoop = (): void => {};
  let wakeReader = (): void => {};

  async function pause(): Promise<void> {
    if (left.signal.aborted) return;
    wakeLoop();
    await new Promise<void>((resolve) => (wakeReader = resolve));
  }

  function finish(): void {
    isDone = true;
    wakeLoop();
  }

  const readersTurn = (): Promise<void> => new Promise((resolve) => (wakeLoop = resolve));
  let turn = readersTurn();
  const reading = read({ add: (item) => items.push(item), pause, signal: left.signal });
  reading.then(finish, finish);
  try {
    for (;;) {
      await turn;
      yield items.splice(0);
      if (isDone) return;
      turn = readersTurn();
      wakeReader();
    }
  } finally {
    left.abort();
    wakeReader();
    // By then the reader has closed its file. If it has failed, this throws.
    await reading;
  }
}
