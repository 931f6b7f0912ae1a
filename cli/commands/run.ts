import { statSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { GeneratedModule } from "../../compiler/index.ts";
import { eventFilesOf, stdinFile } from "../../files/index.ts";
import { splitArguments } from "../arguments.ts";
import type { LoadedRules } from "../built-module.ts";
import { detectInFiles } from "../detect/files.ts";
import { detectInPipe, pipeLatenessMs } from "../detect/pipe.ts";
import { Failure, UsageError } from "../failure.ts";
import { type ChoiceFlags, chooseRules, withChoiceFlags } from "../findings/choice.ts";
import {
  type DetectorFlags,
  examples,
  readOptionsOf,
  type SiftFlags,
  siftOptionsOf,
  withDetectorFlags,
  withRuleFlags,
  withSiftFlags,
} from "../flags.ts";
import type { OutputFormat } from "../findings/match-writers.ts";
import { createRunReport, type ReportSettings, type RunReport } from "../findings/run-report.ts";
import { note } from "../output/messages.ts";
import { formatOfOutfile, isSameFile } from "../output/outfile.ts";
import { createProgress } from "../output/progress.ts";
import { writeOut } from "../output/stdout.ts";
import { loadRules } from "../rules.ts";
import { untilSignal } from "../signals.ts";

interface RunFlags
  extends SiftFlags, DetectorFlags, ChoiceFlags, Pick<ReportSettings, "columns" | "sort" | "explain" | "failOnMatch"> {
  output?: OutputFormat;
  outfile?: string;
  summary?: boolean;
  from?: string;
  to?: string;
}

async function runOnPipe(module: GeneratedModule, report: RunReport, flags: RunFlags): Promise<void> {
  const { maxKeys, maxLateness, maxSilence, maxSamplesPerKey } = flags;
  const options = { onMatch: report.add, maxKeys, maxLateness, maxSilence, maxSamplesPerKey };
  await untilSignal(async (stop) => {
    const outcome = await detectInPipe(module, options, {
      ...readOptionsOf(flags),
      onProblem: report.onProblem,
      onWarning: report.onWarning,
      onFailure: report.onFailure,
      flush: async () => writeOut(await report.take(true)),
      stop,
    });
    await report.finish(outcome);
  });
}

function filesToRead(paths: string[], report: RunReport, { outfile }: RunFlags): string[] {
  if (outfile === undefined) return eventFilesOf(paths, report);
  if (paths.some((path) => isSameFile(path, outfile)))
    throw new UsageError(`${outfile} is an input, and would be written over`);
  function onProblem(message: string): never {
    throw new Failure(`${message}. ${outfile} is left as it was`);
  }
  const files = eventFilesOf(paths, { ...report, onProblem });
  if (files.some((file) => isSameFile(file, outfile)))
    throw new UsageError(
      `${outfile} lies among the events, so it would be read and then written over. Write it elsewhere`,
    );
  return files;
}

async function runOnFiles(rules: LoadedRules, report: RunReport, paths: string[], flags: RunFlags): Promise<void> {
  const { maxKeys = Infinity, maxLateness, maxSilence, maxSamplesPerKey } = flags;
  if (maxLateness !== undefined) note("Files are put in order whole, so --max-lateness changes nothing");
  if (maxSilence !== undefined) note("Files are put in order whole, so --max-silence changes nothing");
  const files = filesToRead(paths, report, flags);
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

  const options = { onMatch: report.add, maxKeys, maxSamplesPerKey };
  const outcome = await detectInFiles(rules, files, options, siftOptionsOf(flags), {
    onProblem: clearing(report.onProblem),
    onWarning: clearing(report.onWarning),
    onFailure: report.onFailure,
    readStdin: stdin?.read,
    async onProgress(bytesRead) {
      const text = await report.take(false);
      if (text !== "" && process.stdout.isTTY) progress.clear();
      await writeOut(text);
      progress.update(bytesRead);
    },
  });
  progress.clear();
  await report.finish(outcome);
}

/** With a file or a summary, matches are printed only if a format is asked for. */
function outputsOf({
  output,
  outfile,
  summary,
  columns,
}: RunFlags): Pick<ReportSettings, "format" | "summary" | "outfile"> {
  const file = outfile === undefined ? undefined : { path: outfile, format: formatOfOutfile(outfile) };
  if (summary && output === "csv") throw new UsageError("--summary is text, or with --output json, JSON");
  const format = summary ? undefined : (output ?? (file ? undefined : process.stdout.isTTY ? "table" : "json"));
  if (columns && !format && (file?.format ?? "html") === "html")
    throw new UsageError("--columns shapes rows, which a summary and a report do not have");
  return { format, summary: summary ? (output === "json" ? "json" : "text") : undefined, outfile: file };
}

function choicesIn({ minSeverity, rule, excludeRule, technique, from, to }: RunFlags): string[] {
  const given = { "min-severity": minSeverity, rule, "exclude-rule": excludeRule, technique, from, to };
  return Object.entries(given).flatMap(([flag, values]) => [values ?? []].flat().map((value) => `--${flag} ${value}`));
}

async function run(args: string[], flags: RunFlags): Promise<void> {
  const [rulePaths, named] = splitArguments(args, flags);
  const { query, from, to, columns, sort, explain, failOnMatch } = flags;
  if ((rulePaths.length > 0 || query !== undefined) && named.length === 0 && process.stdin.isTTY) {
    throw new UsageError('Name event files, or pipe events in. To type them, name "-"');
  }
  const outputs = outputsOf(flags);
  const rules = await loadRules(rulePaths, flags, (sources) => chooseRules(sources, flags));
  const report = await createRunReport(rules, {
    ...outputs,
    columns,
    sort,
    explain,
    failOnMatch,
    chosen: rules.sources ? rules.module.rules : chooseRules(rules.module.rules, flags),
    period: (from ?? to) === undefined ? undefined : (await import("../findings/period.ts")).periodOf(flags),
    searched: {
      rules: [...rulePaths, ...(query === undefined ? [] : [query])],
      inputs: (named.length > 0 ? named : ["-"]).map((path) => (path === "-" ? "standard input" : path)),
      choices: choicesIn(flags),
    },
  });
  if (named.some((path) => path !== "-")) await runOnFiles(rules, report, named, flags);
  else if (stdinFile()) await runOnFiles(rules, report, ["-"], flags);
  else await runOnPipe(rules.module, report, flags);
}

function columnList(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.includes("")) throw new InvalidArgumentError("Expected field names with commas between them.");
  if (names.includes("rule") || names.includes("match"))
    throw new InvalidArgumentError("Every row has rule and match already.");
  return names;
}

export function addRunCommand(program: Command): void {
  const formats = ["json", "table", "csv"];
  const command = program
    .command("run")
    .description("print the matches of rules in events")
    .usage("[options] <rules...> [events...]")
    .argument(
      "[paths...]",
      "rule files and folders, or a built module; then event files and folders (default: standard input)",
    )
    .option("--summary", "print just an overview: severities, the gravest rules, and the hosts with most rules")
    .option("-o, --outfile <file>", "write the matches to an .ndjson or .csv file, or a report to an .html file")
    .addOption(
      new Option("--output <format>", "how to print matches (default: table on a terminal, else json)").choices(
        formats,
      ),
    )
    .option("--columns <fields>", "print one row for each event, with these fields", columnList)
    .addOption(
      new Option("--sort <order>", "print matches at the end, the earliest or the gravest first").choices([
        "time",
        "severity",
      ]),
    )
    .option("--explain", "show under each match which tests held, and on what values")
    .option("--from <time>", "leave out matches that end before this day, time or date math, such as now-7d")
    .option("--to <time>", "leave out matches that end after it")
    .option("--fail-on-match", "exit with status 3 if anything matches");
  withRuleFlags(
    withDetectorFlags(
      withSiftFlags(withChoiceFlags(command)),
      `${pipeLatenessMs / 1000}s`,
      "100000 for a stream, none for files",
    ),
  )
    .addHelpText(
      "after",
      examples(
        "eqlc run rules/ logs/ --summary",
        "eqlc run rules/ logs/ --min-severity high --from 2026-01-05 -o report.html",
        `eqlc run -q 'process where process.name : "cmd.exe"' logs/ --output csv --columns host.name,process.command_line`,
        "tail -f events.log | eqlc run pack.js --max-lateness 30s",
      ),
    )
    .action(run);
}
