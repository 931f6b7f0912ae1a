// What `readEvents` meets in files, as one list in the order in which its caller is to hear of it.
import { descriptionOf } from "../../runtime/search/order.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { scanEvents } from "./index.ts";
import type { ReadOptions } from "./options.ts";
import { stdinFile } from "./stdin-file.ts";
import { createTieTurner } from "./ties.ts";
import { unmarked } from "./times.ts";
import type { Turns } from "./turns.ts";

interface FindOptions extends ReadOptions {
  module?: GeneratedModule;
  stopsAtProblem: boolean;
}

export type Finding = { event: unknown } | { problem: string } | { warning: string };

export async function find(
  paths: string[],
  { module, stopsAtProblem, ...reading }: FindOptions,
  { add, pause, signal }: Turns<Finding>,
): Promise<void> {
  const description = module ? descriptionOf(module) : {};
  const isLive = paths.length > 0 && paths.every((path) => path === "-") && !stdinFile();
  const keepsState = module !== undefined && !module.matches;
  const turner = keepsState && !isLive ? createTieTurner(description) : undefined;
  let stdin: NodeJS.ReadStream | undefined;
  await scanEvents(paths, description, {
    ...reading,
    isLive,
    signal,
    mayLackFields: !module,
    onChunk: pause,
    readStdin() {
      stdin = process.stdin;
      return stdin;
    },
    onEvent(event, _, file) {
      const deliver = (): void => add({ event: unmarked(event) });
      if (turner) turner.add(event, file, deliver);
      else deliver();
    },
    onProblem(problem) {
      // The loop will end here, and must have the earlier events first.
      if (stopsAtProblem) turner?.end();
      add({ problem });
    },
    onWarning: (warning) => add({ warning }),
  });
  turner?.end();
  stdin?.destroy();
}
