// All that `run` prints and writes: its matches, then what was lost, and a summary.
import { existsSync } from "node:fs";
import { descriptionOf } from "../../runtime/search/order.ts";
import type { DetectorStats, Match, Rule } from "../../runtime/types.ts";
import type { LoadedRules } from "../built-module.ts";
import { Failure, UsageError } from "../failure.ts";
import { toJson } from "../output/json.ts";
import { counted, note, reportBadInput, warn } from "../output/messages.ts";
import { createOutfile, type FileFormat } from "../output/outfile.ts";
import { createRunLog } from "../output/run-log.ts";
import { writeOut } from "../output/stdout.ts";
import { bySeverity, byTime, createViewer, type Finding } from "./finding.ts";
import { createMatchWriter, type MatchWriter, type OutputFormat } from "./match-writers.ts";
import { createTally, type Overview } from "./overview.ts";
import type { Period } from "./period.ts";

export interface ReportSettings {
  /** The rules whose matches are wanted. */
  chosen: readonly Rule[];
  period?: Period;
  /** Of what is printed. Undefined if no matches are. */
  format?: OutputFormat;
  summary?: "text" | "json";
  outfile?: { path: string; format: FileFormat };
  columns?: string[];
  sort?: "time" | "severity";
  explain?: boolean;
  failOnMatch?: boolean;
  /** For the page: the paths and the flags that say what was searched. */
  searched: { rules: string[]; inputs: string[]; choices: string[] };
}

interface RunOutcome {
  stats: DetectorStats;
  /** The lines that were not parsed. */
  skipped?: number;
  /** Given if the run was stopped before the end of its input. */
  openWindows?: number;
}

export interface RunReport {
  add(match: Match): void;
  onProblem(message: string): void;
  onWarning(message: string): void;
  onFailure(): void;
  /** The text to print so far. */
  take(isUrgent: boolean): Promise<string>;
  finish(outcome: RunOutcome): Promise<void>;
}

const exitStatusOfMatch = 3;
const findingsInTurn = 1000;

async function explainerFor({ sources }: LoadedRules): Promise<(findings: Finding[]) => Promise<void>> {
  if (!sources)
    throw new UsageError("--explain needs the rules' own files, since a built module does not hold their tests");
  return (await import("../explain/matches.ts")).createExplainer(sources.rules, sources.settings);
}

function caveatsOfRules({ sources }: LoadedRules): string[] {
  const count = sources?.leftOut ?? 0;
  return count > 0 ? [`Left out ${counted(count, "rule")} with errors, which eqlc check lists`] : [];
}

function jsonOfOverview({ first, last, ...overview }: Overview, events: number): string {
  const [firstTime, lastTime] = [first, last].map((ms) => (ms === null ? null : new Date(ms)));
  return `${toJson({ events, ...overview, first: firstTime, last: lastTime })}\n`;
}

export async function createRunReport(rules: LoadedRules, settings: ReportSettings): Promise<RunReport> {
  const { chosen, period, format, summary, outfile, columns, sort, explain, failOnMatch } = settings;
  const description = descriptionOf(rules.module);
  const viewer = createViewer(description);
  const rulesById = new Map(chosen.map((rule) => [rule.id, rule]));
  const addExplanations = explain ? await explainerFor(rules) : undefined;
  const writerOf = (kind: OutputFormat): Promise<MatchWriter> =>
    createMatchWriter(description, viewer, kind, { columns, explain });
  const printer = format && (await writerOf(format));
  const file = outfile && createOutfile(outfile.path);
  const fileWriter = outfile && outfile.format !== "html" ? await writerOf(outfile.format) : undefined;
  const page = outfile?.format === "html" ? (await import("../report/index.ts")).createPage(rules, viewer) : undefined;
  const isForPerson = process.stderr.isTTY || format === "table";
  const tally = createTally(viewer);
  const log = createRunLog();
  let pending: Finding[] = [];
  let written = 0;
  let hasFailure = false;

  function timeOf({ events }: Match): number | null {
    const times = events.flatMap((event) => (event === null ? [] : (viewer.timeOf(event) ?? [])));
    return times.length > 0 ? Math.max(...times) : null;
  }

  function isInPeriod({ match, time }: Finding): boolean {
    if (!period) return true;
    if (match.count !== undefined) log.countsOverAllTime++;
    else if (time === null) log.matchesWithNoTime++;
    return match.count !== undefined || (time !== null && period.from <= time && time <= period.to);
  }

  async function write(findings: Finding[], isUrgent: boolean): Promise<string> {
    await addExplanations?.(findings);
    for (const finding of findings) {
      written++;
      for (const writer of [printer, fileWriter, page]) writer?.add(finding, written);
    }
    file?.write(fileWriter?.take(isUrgent) ?? "");
    return printer?.take(isUrgent) ?? "";
  }

  async function summarize(overview: Overview, events: number, wasStopped: boolean): Promise<void> {
    const { matches, rules: fired } = overview;
    const total = `${counted(matches, "match", "matches")} of ${fired.length} of ${counted(chosen.length, "rule")} in ${counted(events, "event")}`;
    if (summary === "json") return writeOut(jsonOfOverview(overview, events));
    if (!summary && !isForPerson && !wasStopped) return outfile && note(`${outfile.path}: ${total}`);
    const text = (await import("./overview-text.ts")).overviewText(overview, summary ? process.stdout : process.stderr);
    if (summary) return writeOut(`${total}\n${text && `\n${text}`}`);
    process.stderr.write(text && `\n${text}\n`);
    note(outfile ? `${outfile.path}: ${total}` : total);
  }

  return {
    add(match) {
      const rule = rulesById.get(match.rule);
      const finding = rule && { match, rule, time: timeOf(match) };
      if (!finding || !isInPeriod(finding)) return;
      // Bad input has a status of its own, which says more.
      if (failOnMatch) process.exitCode ||= exitStatusOfMatch;
      tally.add(finding);
      if (printer || file) pending.push(finding);
    },
    onProblem(message) {
      log.addProblem(message);
      reportBadInput(message);
    },
    onWarning(message) {
      log.addWarning(message);
      warn(message);
    },
    onFailure() {
      hasFailure = true;
    },
    take: async (isUrgent) => (sort ? "" : write(pending.splice(0), isUrgent)),
    async finish({ stats, skipped = 0, openWindows }) {
      if (sort) pending = pending.sort(sort === "time" ? byTime : bySeverity);
      // Each compilation takes time, so all are explained at once.
      await addExplanations?.(pending);
      do await writeOut(await write(pending.splice(0, findingsInTurn), pending.length === 0));
      while (pending.length > 0);
      const losses = log.lossesOf(stats);
      losses.forEach(warn);
      const stopNotice = log.stopNotice(openWindows);
      if (stopNotice) note(stopNotice);
      const hasFailed = hasFailure || (stats.events === 0 && log.problemCount > 0);
      if (outfile && hasFailed && existsSync(outfile.path))
        throw new Failure(
          `Some input could not be read, so ${outfile.path} is left as it was. Remove it to get the results of the rest`,
        );
      const overview = tally.overview();
      const caveats = [...(stopNotice ? [stopNotice] : []), ...losses, ...caveatsOfRules(rules), ...log.caveats()];
      if (page)
        for (const text of page.html({
          ...settings.searched,
          ruleCount: chosen.length,
          events: stats.events,
          skipped,
          overview,
          caveats,
        }))
          file!.write(text);
      file?.commit();
      await summarize(overview, stats.events, openWindows !== undefined);
    },
  };
}
