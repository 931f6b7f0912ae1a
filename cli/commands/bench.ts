import type { Command } from "commander";
import { splitArguments } from "../arguments.ts";
import { UsageError } from "../failure.ts";
import {
  compileOptionsOf,
  type EventFlags,
  examples,
  readOptionsOf,
  wholeNumber,
  withEventFlags,
  withRuleFlags,
} from "../flags.ts";
import { toJson } from "../output/json.ts";
import { counted } from "../output/messages.ts";
import { labelOf } from "../output/rows.ts";
import { writeOut } from "../output/stdout.ts";
import type { Profile } from "../profile/index.ts";
import { gatherRules, isBuiltModule } from "../rules.ts";

interface BenchFlags extends EventFlags {
  json?: boolean;
  top: number;
  maxEvents: number;
}

const figure = (value: number): string => value.toLocaleString("en");

async function describe(result: Profile, top: number): Promise<string> {
  const { formatTable, shortened } = await import("../output/table.ts");
  const { events, matches, eventsPerSecond, latencyMicroseconds, module, rules } = result;
  const { p50, p90, p99, p999, max } = latencyMicroseconds;
  const total = rules.reduce((sum, { milliseconds }) => sum + milliseconds, 0) || 1;
  const rows = rules
    .slice(0, top)
    .map((rule) => [
      shortened(labelOf(rule), 60),
      rule.milliseconds.toFixed(2),
      `${((rule.milliseconds / total) * 100).toFixed(1)}%`,
      figure(rule.candidates),
      figure(rule.matches),
      rule.narrowed ? "" : "not narrowed",
    ]);
  return `${counted(rules.length, "rule")}, ${counted(events, "event")}, ${counted(matches, "match", "matches")}

Events a second  ${figure(eventsPerSecond.withoutParsing)} without parsing, ${figure(eventsPerSecond.withParsing)} with
Latency (µs)     p50 ${p50}, p90 ${p90}, p99 ${p99}, p99.9 ${p999}, max ${max}
Module           ${figure(module.minifiedBytes)} bytes minified, loaded in ${module.loadMilliseconds} ms

${formatTable([["Costliest rules", "ms", "share", "candidate", "matched", "index"], ...rows])}`;
}

async function bench(args: string[], flags: BenchFlags): Promise<void> {
  const [rulePaths, eventPaths] = splitArguments(args, flags);
  if (rulePaths.some(isBuiltModule))
    throw new UsageError("bench times each rule, so it needs the rule files rather than a built module");
  const rules = gatherRules(rulePaths, flags);
  const { profile } = await import("../profile/index.ts");
  const result = await profile(
    rules,
    compileOptionsOf(flags),
    eventPaths.length > 0 ? eventPaths : ["-"],
    flags.maxEvents,
    readOptionsOf(flags),
  );
  await writeOut(flags.json ? `${toJson(result)}\n` : await describe(result, flags.top));
}

export function addBenchCommand(program: Command): void {
  const command = program
    .command("bench")
    .description("measure the speed of rules on events, and find the costliest")
    .usage("[options] <rules...> [events...]")
    .argument("[paths...]", "rule files and folders; then event files (default: standard input)")
    .option("--json", "print the figures, for every rule, as JSON")
    .option("--top <count>", "how many rules the table lists", wholeNumber(1), 15)
    .option("--max-events <count>", "how many events to hold in memory and measure with", wholeNumber(1), 250_000);
  withRuleFlags(withEventFlags(command))
    .addHelpText("after", examples("eqlc bench rules/ events.ndjson", "eqlc bench rules/ events.ndjson --json"))
    .action(bench);
}
