import { type Command, Option } from "commander";
import { checkRules, parseRules } from "../../compiler/analyze/index.ts";
import { asError, isError } from "../../compiler/diagnostics/index.ts";
import { portabilityLints, ruleLints } from "../../compiler/lint/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import { Failure } from "../failure.ts";
import { compileOptionsOf, examples, type RuleFlags, withEncodingFlag, withRuleFlags } from "../flags.ts";
import { toJson } from "../output/json.ts";
import { counted, note, reportDiagnostics, tally } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { checkedRules, type ReporterName, reporterOption, reporters } from "../reporters/index.ts";
import { gatherRules } from "../rules.ts";

interface CheckFlags extends RuleFlags {
  portable?: boolean;
  json?: boolean;
  reporter?: ReporterName;
}

async function check(paths: string[], flags: CheckFlags): Promise<void> {
  const collected = gatherRules(paths, flags);
  const { checking, denyWarnings, skipInvalid } = resolveOptions(compileOptionsOf(flags));
  const parsed = parseRules(collected.sources, checking.dialect, collected.diagnostics);
  const found = checkRules(parsed, checking, [...ruleLints, ...(flags.portable ? portabilityLints : [])]).diagnostics;
  const diagnostics = denyWarnings ? found.map(asError) : found;
  if (collected.sources.length + diagnostics.length === 0)
    throw new Failure(`No EQL rules found in ${paths.join(", ")}`);
  if (flags.json) await writeOut(`${toJson(diagnostics)}\n`);
  // A job's log should say why it failed, even where the report goes to a file.
  else if (flags.reporter !== "github") reportDiagnostics(diagnostics);
  if (flags.reporter)
    await writeOut(
      reporters[flags.reporter]({ command: "check", checked: checkedRules(collected.sources, diagnostics) }),
    );
  note(`Checked ${counted(collected.sources.length, "rule")}: ${tally(diagnostics)}`);
  if (diagnostics.some(isError) && (denyWarnings || !skipInvalid)) process.exitCode = 1;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report errors and likely mistakes in rules")
    .argument("[rules...]", "rule files and folders")
    .option("--portable", "also warn of what Elasticsearch would refuse or answer differently")
    .addOption(new Option("--json", "print the diagnostics as a JSON array").conflicts("reporter"))
    .addOption(reporterOption());
  withRuleFlags(withEncodingFlag(command))
    .addHelpText(
      "after",
      examples(
        "eqlc check rules/",
        "eqlc check rules/ --schema ecs --schema ours.json --portable",
        "eqlc check rules/ --reporter sarif --deny-warnings > eqlc.sarif",
      ),
    )
    .action(check);
}
