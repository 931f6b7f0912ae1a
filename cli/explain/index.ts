import { printable } from "../../compiler/diagnostics/index.ts";
import type { Match } from "../../runtime/types.ts";
import { counted } from "../output/messages.ts";
import type { ExplainedRule } from "./compile.ts";
import { observe, type Step } from "./observe.ts";
import { Progress } from "./progress.ts";
import { renderTree, stageName } from "./render.ts";

export { renderOutline } from "./render.ts";

/** How near an event came: more for each stage that it fits, a little for each test that it passes. */
function nearnessOf({ stages }: Step, { outlines }: ExplainedRule): number {
  const passed = stages.map(
    ({ values }, stage) =>
      outlines[stage].flatMap((node) => [node, ...node.children]).filter(({ holds }) => values[holds]).length,
  );
  return stages.filter(({ fits }) => fits).length * 1e6 + Math.max(...passed);
}

/** Shows the trees of up to `limit` events, those that came nearest, and up to as many keys. */
export function explainEvents(explained: ExplainedRule, events: unknown[], limit: number): string[] {
  const { rule, outlines } = explained;
  const numbers = new Map(events.map((event, index) => [event, index + 1]));
  const nameOf = (event: unknown): string => `event ${numbers.get(event)}`;
  const progress = new Progress(rule, nameOf);
  let trees: { number: number; nearness: number; lines: string[] }[] = [];

  function treeOf({ event, stages }: Step): string[] {
    const render = (stage: number, indent: string): string[] =>
      renderTree(outlines[stage], stages[stage].values, indent, rule.ignoresCase);
    if (rule.info.kind === "event")
      return [`${nameOf(event)}: ${stages[0].fits ? "matches" : "does not match"}`, ...render(0, "  ")];
    return [
      nameOf(event),
      ...stages.flatMap(({ fits }, stage) => [
        `  ${stageName(rule, stage)}: ${fits ? "fits" : "does not fit"}`,
        ...render(stage, "    "),
      ]),
    ];
  }

  const matches: Match[] = observe(explained, events, (step) => {
    progress.add(step);
    const nearness = nearnessOf(step, explained);
    if (trees.length === limit && nearness <= trees[limit - 1].nearness) return;
    trees.push({ number: numbers.get(step.event)!, nearness, lines: treeOf(step) });
    trees = trees.sort((left, right) => right.nearness - left.nearness).slice(0, limit);
  });

  const lines = trees.sort((left, right) => left.number - right.number).flatMap((tree) => [...tree.lines, ""]);
  if (events.length > limit)
    lines.push(`Showing the ${limit} nearest of ${counted(events.length, "event")}; --limit shows more.`, "");
  if (rule.info.kind !== "event") {
    const { lines: keys, notes } = progress.finish(matches);
    const more = keys.length > limit ? [`and ${counted(keys.length - limit, "more key")}`] : [];
    lines.push(...[...keys.slice(0, limit), ...more, ...notes].map(printable), "");
  }
  return [
    ...lines,
    `${counted(matches.length, "match", "matches")}${rule.pipes.length > 0 ? ", before the pipes" : ""}`,
  ];
}
