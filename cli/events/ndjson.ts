import type { Chunks } from "./bytes.ts";
import { readLineBlocks, tooLong } from "./lines.ts";
import { mayHoldLargeInteger, parseJson } from "./parse-json.ts";

/** Where a format's reader puts what it finds. */
export interface RecordSink {
  record(value: unknown, line: number): void;
  problem(message: string, line: number): void;
  warning(message: string): void;
  /** Called between chunks of input. */
  pause(): Promise<void> | void;
}

export async function readNdjson(chunks: Chunks, sink: RecordSink): Promise<void> {
  let number = 0;
  for await (const block of readLineBlocks(chunks)) {
    if (block === null) {
      sink.problem(tooLong, ++number);
      continue;
    }
    const parse = mayHoldLargeInteger(block) ? parseJson : JSON.parse;
    for (const line of block.split("\n")) {
      number++;
      // Trimming also takes the byte-order marks of files that were joined together.
      const text = line.trim();
      if (text === "") continue;
      let value;
      try {
        value = parse(text);
      } catch (error) {
        sink.problem(`This is not JSON: ${(error as Error).message}`, number);
        continue;
      }
      sink.record(value, number);
    }
    await sink.pause();
  }
}
