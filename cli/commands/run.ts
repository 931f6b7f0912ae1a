import type { Command } from "commander";
import { detectInFiles, detectInStream } from "../detect.ts";
import { examples, type RuleFlags, withRuleFlags } from "../flags.ts";
import { toJson } from "../output/json.ts";
import { counted, reportBadInput, warn } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { loadRules, splitArguments } from "../rules.ts";

async function run(args: string[], flags: RuleFlags): Promise<void> {
  const [rulePaths, eventPaths] = splitArguments(args, flags);
  const module = await loadRules(rulePaths, flags);
  let lines = "";
  const flush = (): Promise<void> => writeOut([lines, (lines = "")][0]);
  const isStream = eventPaths.length === 0;
  const { late, untimed } = await (isStream ? detectInStream : detectInFiles)(
    module,
    isStream ? ["-"] : eventPaths,
    { onMatch: (match) => (lines += `${toJson(match)}\n`) },
    { onProblem: reportBadInput, onChunk: flush },
  );
  await flush();
  if (late + untimed > 0)
    warn(`${counted(late + untimed, "event")} came late or had no time, and took no part in sequences`);
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("print the matches of rules in events")
    .usage("[options] <rules> [events...]")
    .argument("[paths...]", "a rule file, a folder or a built module; then event files (default: standard input)");
  withRuleFlags(command)
    .addHelpText(
      "after",
      examples(
        "eqlc run rules/ events.ndjson",
        `eqlc run -q 'process where process.name : "cmd.exe"' events.ndjson.gz`,
      ),
    )
    .action(run);
}
