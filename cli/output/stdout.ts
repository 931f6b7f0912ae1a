import { once } from "node:events";

/** Waits while the reader is behind, so that output never piles up in memory. */
export async function writeOut(text: string): Promise<void> {
  if (text !== "" && !process.stdout.write(text)) await once(process.stdout, "drain");
}
