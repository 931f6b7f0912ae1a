#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { CompileError } from "../compiler/index.ts";
import { addBenchCommand } from "./commands/bench.ts";
import { addBuildCommand } from "./commands/build.ts";
import { addCheckCommand } from "./commands/check.ts";
import { addRunCommand } from "./commands/run.ts";
import { Failure } from "./failure.ts";
import { examples } from "./flags.ts";
import { note, reportDiagnostics, reportError, tally } from "./output/messages.ts";

function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("eqlc")
    .description("Compiles Event Query Language (EQL) rules to standalone JavaScript.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the options.")
    .addHelpText("after", examples("eqlc rule.eql -o rule.js", "eqlc run rules/ events.ndjson", "eqlc build --help"));
  for (const add of [addBuildCommand, addRunCommand, addCheckCommand, addBenchCommand]) add(program);
  return program;
}

function exitCodeFor(error: unknown): number {
  // Commander has written its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof CompileError) {
    reportDiagnostics(error.diagnostics);
    note(tally(error.diagnostics));
    return error.diagnostics.some(({ code }) => code === "invalid-option") ? 2 : 1;
  }
  if (!(error instanceof Failure)) throw error;
  reportError(error.message);
  return error.exitCode;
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
  process.exitCode = exitCodeFor(error);
}
