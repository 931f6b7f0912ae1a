import type { Command } from "commander";
import { checkRules, parseRules } from "../../compiler/analyze/index.ts";
import { isError } from "../../compiler/diagnostics/index.ts";
import { mistakeLints, portabilityLints } from "../../compiler/lint/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import { Failure } from "../failure.ts";
import { compileOptionsOf, examples, type RuleFlags, withEncodingFlag, withRuleFlags } from "../flags.ts";
import { toJson } from "../output/json.ts";
import { counted, note, reportDiagnostics, tally } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { gatherRules } from "../rules.ts";

async function check(paths: string[], flags: RuleFlags & { portable?: boolean; json?: boolean }): Promise<void> {
  const collected = gatherRules(paths, flags);
  const { checking } = resolveOptions(compileOptionsOf(flags));
  const parsed = parseRules(collected.sources, checking.dialect, collected.diagnostics);
  const { diagnostics } = checkRules(parsed, checking, [...mistakeLints, ...(flags.portable ? portabilityLints : [])]);
  if (collected.sources.length + diagnostics.length === 0)
    throw new Failure(`No EQL rules found in ${paths.join(", ")}`);
  if (flags.json) await writeOut(`${toJson(diagnostics)}\n`);
  else reportDiagnostics(diagnostics);
  note(`Checked ${counted(collected.sources.length, "rule")}: ${tally(diagnostics)}`);
  if (diagnostics.some(isError) && !flags.skipInvalid) process.exitCode = 1;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report errors and likely mistakes in rules")
    .argument("[rules...]", "rule files and folders")
    .option("--portable", "also warn of what Elasticsearch would refuse or answer differently")
    .option("--json", "print the diagnostics as a JSON array");
  withRuleFlags(withEncodingFlag(command))
    .addHelpText("after", examples("eqlc check rules/", "eqlc check rules/ --schema ecs --portable --json"))
    .action(check);
}
