import { once } from "node:events";

/** Waits while the reader is behind, so that output never piles up in memory. */
export async function writeOut(text: string): Promise<void> {
  if (text === "") return;
  const hasRoom = process.stdout.write(text);
  if (!hasRoom) await once(process.stdout, "drain");
}

/** Waits until all results and messages have left the process. */
export async function outputWritten(): Promise<void> {
  const waiting = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  await Promise.all(waiting.map((stream) => new Promise((resolve) => stream.write("", resolve))));
}
