import { existsSync } from "node:fs";
import type { Command } from "commander";
import { CompileError, type Diagnostic } from "../../compiler/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import { checkCollected, loadChecked } from "../compile.ts";
import {
  compileOptionsOf,
  type EventFlags,
  examples,
  readOptionsOf,
  withCompileFlags,
  withEventFlags,
} from "../flags.ts";
import { writeOut } from "../output/stdout.ts";
import { type Checked, checkedRules, type ReporterName, reporterOption, reporters } from "../reporters/index.ts";
import { gatherRules } from "../rules.ts";

/** A test file stands for the rule beside it. */
function rulePathOf(path: string): string {
  const candidates = [".eql", ".toml", ".ndjson", ".json"].map((extension) =>
    path.replace(/\.test\.ya?ml$/, extension),
  );
  return candidates.find(existsSync) ?? path;
}

interface TestFlags extends EventFlags {
  reporter?: ReporterName;
  requireTests?: boolean;
}

async function writeReport({ reporter }: TestFlags, ofRules: Diagnostic[], cases: Checked[]): Promise<void> {
  if (reporter)
    await writeOut(reporters[reporter]({ command: "test", checked: [...checkedRules([], ofRules), ...cases] }));
}

async function test(named: string[], flags: TestFlags): Promise<void> {
  const { reporter, requireTests = false } = flags;
  const paths = named.map(rulePathOf);
  const rules = gatherRules(paths, flags);
  const settings = resolveOptions(compileOptionsOf(flags));
  let checked;
  try {
    checked = checkCollected(rules, settings);
  } catch (error) {
    if (error instanceof CompileError) await writeReport(flags, error.diagnostics, []);
    throw error;
  }
  const [{ runRuleTests }, { asChecked, asText, failureCount }] = await Promise.all([
    import("../rule-tests/index.ts"),
    import("../rule-tests/report.ts"),
  ]);
  const report = await runRuleTests(await loadChecked(checked), rules.sources, paths, readOptionsOf(flags));
  if (reporter) process.stderr.write(asText(report, requireTests));
  else await writeOut(asText(report, requireTests));
  await writeReport(flags, checked.diagnostics, asChecked(report, requireTests));
  if (failureCount(report, requireTests) > 0) process.exitCode = 1;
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
    .argument("<rules...>", "rule files and folders")
    .option("--require-tests", "fail for a rule that has no case which expects a match")
    .addOption(reporterOption());
  withCompileFlags(withEventFlags(command))
    .addHelpText("after", `${sampleTestFile}\n${examples("eqlc test rules/", "eqlc test rules/login.eql")}`)
    .action(test);
}
