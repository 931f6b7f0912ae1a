import { existsSync } from "node:fs";
import type { Command } from "commander";
import { printable } from "../../compiler/diagnostics/index.ts";
import { loadCollected } from "../compile.ts";
import {
  compileOptionsOf,
  type EventFlags,
  examples,
  readOptionsOf,
  withCompileFlags,
  withEventFlags,
} from "../flags.ts";
import { counted } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { gatherRules } from "../rules.ts";

/** A test file stands for the rule beside it. */
function rulePathOf(path: string): string {
  const candidates = [".eql", ".toml", ".ndjson", ".json"].map((extension) =>
    path.replace(/\.test\.ya?ml$/, extension),
  );
  return candidates.find(existsSync) ?? path;
}

async function test(named: string[], flags: EventFlags): Promise<void> {
  const paths = named.map(rulePathOf);
  const rules = gatherRules(paths, flags);
  const module = await loadCollected(rules, compileOptionsOf(flags));
  const { runRuleTests } = await import("../rule-tests/index.ts");
  const { lines, passed, failed, untested } = await runRuleTests(module, rules.sources, paths, readOptionsOf(flags));
  if (untested.length > 0)
    lines.push(
      "",
      `${counted(untested.length, "rule")} with no test:`,
      ...untested.map((rule) => `  ${printable(rule)}`),
    );
  await writeOut(`${[...lines, "", `${passed} passed, ${failed} failed`].join("\n").trimStart()}\n`);
  if (failed > 0) process.exitCode = 1;
}

const sampleTestFile = `
A rule's tests stand beside it, in <name>.test.yaml:

  cases:
    - name: a shell matches, an editor does not
      events:
        - { event.category: process, process.name: cmd.exe }
        - { event.category: process, process.name: notepad.exe }
      matches: [1]   # events are numbered from 1; a sequence is [1, 3]; none is []`;

export function addTestCommand(program: Command): void {
  const command = program
    .command("test")
    .description("run the test cases beside each rule")
    .argument("<rules...>", "rule files and folders");
  withCompileFlags(withEventFlags(command))
    .addHelpText("after", `${sampleTestFile}\n${examples("eqlc test rules/", "eqlc test rules/login.eql")}`)
    .action(test);
}
