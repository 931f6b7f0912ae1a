import { resolve } from "node:path";
import { watch } from "chokidar";
import { reasonOf } from "../files/index.ts";
import { note, reportFailure, warn } from "./output/messages.ts";

/** An editor saves in several steps. */
const settlingMs = 60;

/** Builds now and after each change, one build at a time, until the process is stopped. */
export function rebuildOnChange(paths: string[], outputs: string[], build: () => Promise<void>): void {
  let builds = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const buildOnce = (): Promise<void> =>
    build()
      .catch(reportFailure)
      .then(() => note("Watching for changes"));
  function schedule(): void {
    clearTimeout(timer);
    timer = setTimeout(() => (builds = builds.then(buildOnce)), settlingMs);
  }
  // The output, and its temporary files, may lie among the rules.
  const ignored = (path: string): boolean =>
    /[\\/](?:node_modules|\.git)$/.test(path) || outputs.some((output) => resolve(path).startsWith(resolve(output)));
  watch(paths, { ignoreInitial: true, ignored })
    .on("ready", schedule)
    .on("all", schedule)
    .on("error", (error) => warn(`Cannot watch for changes: ${reasonOf(error)}`));
}
