import { statSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { GeneratedModule, Match } from "../../compiler/index.ts";
import { asWritten, eventFilesOf, stdinFile } from "../../files/index.ts";
import { splitArguments } from "../arguments.ts";
import type { LoadedRules } from "../built-module.ts";
import { detectInFiles } from "../detect/files.ts";
import { detectInPipe, pipeLatenessMs } from "../detect/pipe.ts";
import { UsageError } from "../failure.ts";
import {
  type DetectorFlags,
  examples,
  readOptionsOf,
  withDetectorFlags,
  type SiftFlags,
  siftOptionsOf,
  withSiftFlags,
  withRuleFlags,
} from "../flags.ts";
import type { OutputFormat } from "../output/match-writers.ts";
import { note, reportBadInput, warn } from "../output/messages.ts";
import { createProgress } from "../output/progress.ts";
import { createRunReport, type RunReport } from "../output/run-report.ts";
import { writeOut } from "../output/stdout.ts";
import { loadRules } from "../rules.ts";
import { untilSignal } from "../signals.ts";

interface RunFlags extends SiftFlags, DetectorFlags {
  output?: OutputFormat;
  columns?: string[];
}

function addTo(report: RunReport): (match: Match) => void {
  return (match) => report.add({ ...match, events: match.events.map(asWritten) });
}

async function runOnPipe(module: GeneratedModule, report: RunReport, flags: RunFlags): Promise<void> {
  const { maxKeys, maxLateness, maxSilence, maxSamplesPerKey } = flags;
  const options = { onMatch: addTo(report), maxKeys, maxLateness, maxSilence, maxSamplesPerKey };
  await untilSignal(async (stop) => {
    const { stats, openWindows } = await detectInPipe(module, options, {
      ...readOptionsOf(flags),
      onProblem: reportBadInput,
      onWarning: warn,
      flush: () => writeOut(report.take(true)),
      stop,
    });
    await report.finish(stats, openWindows);
  });
}

async function runOnFiles(rules: LoadedRules, report: RunReport, paths: string[], flags: RunFlags): Promise<void> {
  const { maxKeys = Infinity, maxLateness, maxSilence, maxSamplesPerKey } = flags;
  if (maxLateness !== undefined) note("Files are put in order whole, so --max-lateness changes nothing");
  if (maxSilence !== undefined) note("Files are put in order whole, so --max-silence changes nothing");
  const files = eventFilesOf(paths, { onProblem: reportBadInput, onWarning: warn });
  const stdin = files.includes("-") ? stdinFile() : undefined;
  const sizeOf = (file: string): number =>
    (file === "-" ? stdin : statSync(file, { throwIfNoEntry: false }))?.size ?? 0;
  const progress = createProgress(
    "Reading",
    files.reduce((sum, file) => sum + sizeOf(file), 0),
  );
  const clearing = (show: (message: string) => void) => (message: string) => {
    progress.clear();
    show(message);
  };

  const options = { onMatch: addTo(report), maxKeys, maxSamplesPerKey };
  const stats = await detectInFiles(rules, files, options, siftOptionsOf(flags), {
    onProblem: clearing(reportBadInput),
    onWarning: clearing(warn),
    readStdin: stdin?.read,
    async onProgress(bytesRead) {
      const text = report.take(false);
      if (text !== "" && process.stdout.isTTY) progress.clear();
      await writeOut(text);
      progress.update(bytesRead);
    },
  });
  progress.clear();
  await report.finish(stats);
}

async function run(args: string[], flags: RunFlags): Promise<void> {
  const [rulePaths, named] = splitArguments(args, flags);
  const { columns, output = process.stdout.isTTY ? "table" : "json" } = flags;
  const hasRules = rulePaths.length > 0 || flags.query !== undefined;
  if (hasRules && named.length === 0 && process.stdin.isTTY) {
    throw new UsageError('Name event files, or pipe events in. To type them, name "-"');
  }
  const rules = await loadRules(rulePaths, flags);
  const { module } = rules;
  const report = await createRunReport(module, output, columns);
  if (named.some((path) => path !== "-")) await runOnFiles(rules, report, named, flags);
  else if (stdinFile()) await runOnFiles(rules, report, ["-"], flags);
  else await runOnPipe(module, report, flags);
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
    .usage("[options] <rules...> [events...]")
    .argument(
      "[paths...]",
      "rule files and folders, or a built module; then event files and folders (default: standard input)",
    )
    .addOption(
      new Option("--output <format>", "how to print matches (default: table on a terminal, else json)").choices([
        "json",
        "table",
        "csv",
      ]),
    )
    .option("--columns <fields>", "print one row for each event, with these fields", columnList);
  withRuleFlags(
    withDetectorFlags(withSiftFlags(command), `${pipeLatenessMs / 1000}s`, "100000 for a stream, none for files"),
  )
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
