import type { DetectorOptions, DetectorStats, Match } from "../../runtime/types.ts";
import { type LoadedRules, rulesWithState } from "../built-module.ts";
import { siftFiles, type SiftHandlers, type SiftOptions } from "../sift/index.ts";

/** Gives the matches of the files' events as if they were sorted. Those of rules with state come last. */
export async function detectInFiles(
  rules: LoadedRules,
  files: string[],
  options: DetectorOptions,
  sifting: SiftOptions,
  handlers: Pick<SiftHandlers, "onProblem" | "onWarning" | "onFailure" | "onProgress" | "readStdin">,
): Promise<{ stats: DetectorStats; skipped: number }> {
  const withState = rulesWithState(rules.module);
  const now = Date.now();
  let matches = 0;
  let latest = -Infinity;

  function report(match: Match): void {
    matches++;
    options.onMatch(match);
  }

  const detector = rules.module.createDetector({
    ...options,
    now: () => now,
    onMatch(match) {
      if (withState.has(match.rule)) report(match);
    },
  });
  const { events, skipped, untimed, evicted } = await siftFiles(rules, files, sifting, {
    ...handlers,
    now,
    onMatched({ event }, matchedRules) {
      for (const rule of matchedRules) report({ rule, kind: "event", keys: [], events: [event] });
    },
    onOrdered({ event, ms }) {
      // In a sorted input, the time of one host is that of all.
      if (ms > latest) detector.advance(ms);
      latest = ms;
      detector.push(event);
    },
  });
  detector.end();
  const stats = detector.stats();
  return { stats: { ...stats, events, matches, untimed, evicted: stats.evicted + evicted }, skipped };
}
