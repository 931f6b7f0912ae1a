import type { DetectorStats, GeneratedModule, Match } from "../../runtime/types.ts";
import { createMatchWriter, type MatchWriter, type OutputFormat } from "./match-writers.ts";
import { counted, note, warn } from "./messages.ts";
import { labelOf } from "./rows.ts";
import { writeOut } from "./stdout.ts";

/** What `run` prints: its matches, then what was lost and a summary. */
export interface RunReport extends Pick<MatchWriter, "take"> {
  add(match: Match): void;
  /** `openWindows` is given if the run was stopped before the end of its input. */
  finish(stats: DetectorStats, openWindows?: number): Promise<void>;
}

function warnOfLosses({ late, untimed, evicted }: DetectorStats): void {
  if (late > 0)
    warn(
      `${counted(late, "event")} came late, so sequences may differ from those of sorted events. Raise --max-lateness, or name a file, which is put in order whole`,
    );
  if (untimed > 0) warn(`${counted(untimed, "event")} had no usable time, and took no part in sequences`);
  if (evicted > 0)
    warn(`Results may be incomplete: a bound on state was reached ${counted(evicted, "time")}. --max-keys raises it`);
}

async function summarize(
  { rules }: GeneratedModule,
  counts: Map<string, number>,
  { events, matches }: DetectorStats,
): Promise<void> {
  const { formatTable } = await import("./table.ts");
  const fired = rules
    .filter(({ id }) => counts.has(id))
    .sort((left, right) => counts.get(right.id)! - counts.get(left.id)!);
  if (fired.length > 0)
    process.stderr.write(
      `\n${formatTable([["matches", "rule"], ...fired.map((rule) => [`${counts.get(rule.id)}`, labelOf(rule)])])}\n`,
    );
  note(
    `${counted(matches, "match", "matches")} of ${fired.length} of ${counted(rules.length, "rule")} in ${counted(events, "event")}`,
  );
}

function stopNotice(openWindows: number): string {
  if (openWindows === 0) return "Stopped before the end of the input";
  return `Stopped before the end of the input, with ${counted(openWindows, "![..] window")} still open and not reported`;
}

export async function createRunReport(
  module: GeneratedModule,
  format: OutputFormat,
  columns?: string[],
): Promise<RunReport> {
  const writer = await createMatchWriter(module, format, columns);
  const counts = new Map<string, number>();
  let number = 0;
  return {
    add(match) {
      counts.set(match.rule, (counts.get(match.rule) ?? 0) + 1);
      writer.add(match, ++number);
    },
    take: writer.take,
    async finish(stats, openWindows) {
      const wasStopped = openWindows !== undefined;
      await writeOut(writer.take(true));
      warnOfLosses(stats);
      if (wasStopped) note(stopNotice(openWindows));
      if (wasStopped || process.stderr.isTTY || format === "table") await summarize(module, counts, stats);
    },
  };
}
