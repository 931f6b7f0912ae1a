import type { Command } from "commander";
import { printable } from "../../compiler/diagnostics/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import { splitArguments } from "../arguments.ts";
import { checkCollected } from "../compile.ts";
import { explainRule, outlineRule } from "../explain/compile.ts";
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
import { counted } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { gatherRules } from "../rules.ts";

interface ExplainFlags extends EventFlags {
  rule?: string;
  limit: number;
}

const maxEvents = 200_000;

async function explain(args: string[], flags: ExplainFlags): Promise<void> {
  const [rulePaths, eventPaths] = splitArguments(args, flags);
  const collected = gatherRules(rulePaths, flags);
  const settings = resolveOptions(compileOptionsOf(flags));
  const checked = checkCollected(collected, settings);
  const { rules } = checked;
  if (flags.rule === undefined && rules.length > 1)
    throw new UsageError(`There are ${counted(rules.length, "rule")}; choose one with --rule <id>`);
  const chosen =
    flags.rule === undefined ? 0 : rules.findIndex(({ info }) => info.id === flags.rule || info.name === flags.rule);
  if (chosen < 0) throw new UsageError(`No rule has the id or name ${flags.rule}`);

  const { explainEvents, renderOutline } = await import("../explain/index.ts");
  const { info } = rules[chosen];
  const print = (lines: string[]): Promise<void> => writeOut(`${[printable(info.name), "", ...lines].join("\n")}\n`);
  if (eventPaths.length === 0) return print(renderOutline(rules[chosen], outlineRule(checked, chosen)));
  const explained = await explainRule(
    collected.sources.find(({ id }) => id === info.id)!,
    settings.checking,
  );
  const { collectEvents } = await import("../collect-events.ts");
  const events = await collectEvents(eventPaths, descriptionOf(explained.module), maxEvents, readOptionsOf(flags));
  await print(explainEvents(explained, events, flags.limit));
}

export function addExplainCommand(program: Command): void {
  const command = program
    .command("explain")
    .description("show why a rule does or does not match events; with no events, what it reads and how it is indexed")
    .usage("[options] <rules...> [events...]")
    .argument("[paths...]", 'rule files and folders; then event files, or "-" for standard input')
    .option("--rule <id>", "which rule, where there are several")
    .option("--limit <count>", "how many events and keys to show", wholeNumber(1), 10);
  withRuleFlags(withEventFlags(command))
    .addHelpText("after", examples("eqlc explain rule.eql event.json", "eqlc explain rules/ --rule root-login"))
    .action(explain);
}
