#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { examples } from "./flags.ts";
import { reportError, reportFailure } from "./output/messages.ts";
import { version } from "./version.ts";

const commands: Record<string, () => Promise<(program: Command) => void>> = {
  build: async () => (await import("./commands/build.ts")).addBuildCommand,
  run: async () => (await import("./commands/run.ts")).addRunCommand,
  check: async () => (await import("./commands/check.ts")).addCheckCommand,
  test: async () => (await import("./commands/test.ts")).addTestCommand,
  explain: async () => (await import("./commands/explain.ts")).addExplainCommand,
  bench: async () => (await import("./commands/bench.ts")).addBenchCommand,
  search: async () => (await import("./commands/search.ts")).addSearchCommand,
  serve: async () => (await import("./commands/serve.ts")).addServeCommand,
  worker: async () => (await import("./commands/worker.ts")).addWorkerCommand,
};

/** A call that names its command loads no other. */
async function createProgram(firstArgument: string): Promise<Command> {
  const program = new Command("eqlc")
    .description("Compiles Event Query Language (EQL) rules to standalone JavaScript.")
    .version(version())
    .exitOverride()
    .showHelpAfterError("Add --help for the options.")
    .addHelpText("after", examples("eqlc rule.eql -o rule.js", "eqlc run rules/ events.ndjson", "eqlc build --help"));
  const loaders = Object.hasOwn(commands, firstArgument) ? [commands[firstArgument]] : Object.values(commands);
  for (const add of await Promise.all(loaders.map((load) => load()))) add(program);
  return program;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // The reader has seen enough, as `| head` does.
  if (error.code === "EPIPE") process.exit();
  reportError(`Cannot write the output: ${error.message}`);
  process.exit(1);
});

try {
  const program = await createProgram(process.argv[2]);
  if (process.argv.length <= 2) program.help({ error: true });
  await program.parseAsync();
} catch (error) {
  // Commander has written its own message, and also throws after --help.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = reportFailure(error);
}
