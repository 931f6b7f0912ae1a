import { statSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { DetectorStats, GeneratedModule, Match } from "../../compiler/index.ts";
import { detectInFiles, detectInStream } from "../detect.ts";
import { eventFilesOf } from "../events/index.ts";
import { asWritten } from "../events/times.ts";
import { UsageError } from "../failure.ts";
import { type DetectorFlags, examples, type RuleFlags, withDetectorFlags, withRuleFlags } from "../flags.ts";
import { createMatchWriter, type OutputFormat } from "../output/match-writers.ts";
import { counted, note, reportBadInput, warn } from "../output/messages.ts";
import { createProgress } from "../output/progress.ts";
import { labelOf } from "../output/rows.ts";
import { writeOut } from "../output/stdout.ts";
import { loadRules, splitArguments } from "../rules.ts";

interface RunFlags extends RuleFlags, DetectorFlags {
  output?: OutputFormat;
  columns?: string[];
}

function warnOfLosses({ late, untimed, evicted }: DetectorStats): void {
  if (late > 0)
    warn(`${counted(late, "event")} came late, and took no part in sequences. --max-lateness waits for such events`);
  if (untimed > 0) warn(`${counted(untimed, "event")} had no usable time, and took no part in sequences`);
  if (evicted > 0)
    warn(`Results may be incomplete: a bound on state was reached ${counted(evicted, "time")}. --max-keys raises it`);
}

async function summarize(
  { rules }: GeneratedModule,
  counts: Map<string, number>,
  { events, matches }: DetectorStats,
): Promise<void> {
  const { formatTable } = await import("../output/table.ts");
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

async function run(args: string[], flags: RunFlags): Promise<void> {
  const [rulePaths, named] = splitArguments(args, flags);
  const { maxKeys, maxLateness, maxSamplesPerKey, columns, output = process.stdout.isTTY ? "table" : "json" } = flags;
  const isStream = named.every((path) => path === "-");
  if (!isStream && maxLateness !== undefined) note("Files are put in order whole, so --max-lateness changes nothing");
  const hasRules = rulePaths.length > 0 || flags.query !== undefined;
  if (hasRules && named.length === 0 && process.stdin.isTTY) {
    throw new UsageError('Name event files, or pipe events in. To type them, name "-"');
  }
  const module = await loadRules(rulePaths, flags);
  const files = isStream ? ["-"] : eventFilesOf(named, { onProblem: reportBadInput, onWarning: warn });
  const progress = createProgress(
    "Reading",
    files.reduce((sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0),
  );
  const writer = await createMatchWriter(module, output, columns);
  const counts = new Map<string, number>();
  let number = 0;

  function onMatch(match: Match): void {
    counts.set(match.rule, (counts.get(match.rule) ?? 0) + 1);
    writer.add({ ...match, events: match.events.map(asWritten) }, ++number);
  }
  async function flush(isUrgent: boolean): Promise<void> {
    const text = writer.take(isUrgent);
    if (text !== "" && process.stdout.isTTY) progress.clear();
    await writeOut(text);
  }
  const clearing = (report: (message: string) => void) => (message: string) => {
    progress.clear();
    report(message);
  };

  const options = { onMatch, maxKeys: maxKeys ?? (isStream ? undefined : Infinity), maxLateness, maxSamplesPerKey };
  const stats = await (isStream ? detectInStream : detectInFiles)(module, files, options, {
    onProblem: clearing(reportBadInput),
    onWarning: clearing(warn),
    async onChunk(bytesRead) {
      await flush(isStream);
      progress.update(bytesRead);
    },
  });
  progress.clear();
  await flush(true);
  warnOfLosses(stats);
  if (process.stderr.isTTY || output === "table") await summarize(module, counts, stats);
}

function columnList(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.includes("")) throw new InvalidArgumentError("Expected field names with commas between them.");
  if (names.includes("rule") || names.includes("match"))
    throw new InvalidArgumentError("Every row has rule and match already.");
  return names;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("print the matches of rules in events")
    .usage("[options] <rules> [events...]")
    .argument(
      "[paths...]",
      "a rule file, a folder or a built module; then event files and folders (default: standard input)",
    )
    .addOption(
      new Option("--output <format>", "how to print matches (default: table on a terminal, else json)").choices([
        "json",
        "table",
        "csv",
      ]),
    )
    .option("--columns <fields>", "print one row for each event, with these fields", columnList);
  withRuleFlags(withDetectorFlags(command, "0", "100000 for a stream, none for files"))
    .addHelpText(
      "after",
      examples(
        "eqlc run rules/ events.ndjson",
        `eqlc run -q 'process where process.name : "cmd.exe"' logs/ --output csv --columns host.name,process.command_line`,
        "tail -f events.log | eqlc run pack.js --max-lateness 30s",
      ),
    )
    .action(run);
}
