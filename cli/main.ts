#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { addBenchCommand } from "./commands/bench.ts";
import { addBuildCommand } from "./commands/build.ts";
import { addCheckCommand } from "./commands/check.ts";
import { addExplainCommand } from "./commands/explain.ts";
import { addRunCommand } from "./commands/run.ts";
import { addSearchCommand } from "./commands/search.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addTestCommand } from "./commands/test.ts";
import { addWorkerCommand } from "./commands/worker.ts";
import { examples } from "./flags.ts";
import { reportError, reportFailure } from "./output/messages.ts";

function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("eqlc")
    .description("Compiles Event Query Language (EQL) rules to standalone JavaScript.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the options.")
    .addHelpText("after", examples("eqlc rule.eql -o rule.js", "eqlc run rules/ events.ndjson", "eqlc build --help"));
  for (const add of [
    addBuildCommand,
    addRunCommand,
    addCheckCommand,
    addTestCommand,
    addExplainCommand,
    addBenchCommand,
    addSearchCommand,
    addServeCommand,
    addWorkerCommand,
  ])
    add(program);
  return program;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // The reader has seen enough, as `| head` does.
  if (error.code === "EPIPE") process.exit();
  reportError(`Cannot write the output: ${error.message}`);
  process.exit(1);
});

try {
  const program = createProgram();
  if (process.argv.length <= 2) program.help({ error: true });
  await program.parseAsync();
} catch (error) {
  // Commander has written its own message, and also throws after --help.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = reportFailure(error);
}
