import type { Command } from "commander";
import { analyze, isError, resolveOptions } from "../../compiler/tooling.ts";
import { Failure } from "../failure.ts";
import { compileOptionsOf, examples, type RuleFlags, withRuleFlags } from "../flags.ts";
import { counted, note, reportDiagnostics, tally } from "../output/messages.ts";
import { gatherRules } from "../rules.ts";

function check(paths: string[], flags: RuleFlags & { portable?: boolean }): void {
  const collected = gatherRules(paths, flags);
  const analysis = analyze(collected.sources, resolveOptions(compileOptionsOf(flags), { portable: flags.portable }));
  const diagnostics = [...collected.diagnostics, ...analysis.diagnostics];
  if (collected.sources.length + diagnostics.length === 0)
    throw new Failure(`No EQL rules found in ${paths.join(", ")}`);
  reportDiagnostics(diagnostics);
  note(`Checked ${counted(collected.sources.length, "rule")}: ${tally(diagnostics)}`);
  if (diagnostics.some(isError) && !flags.skipInvalid) process.exitCode = 1;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report the problems in rules, and write nothing")
    .argument("[rules...]", "rule files and folders")
    .option("--portable", "also warn of what Elasticsearch would refuse or answer differently");
  withRuleFlags(command).addHelpText("after", examples("eqlc check rules/")).action(check);
}
