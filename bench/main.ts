import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { benchAgent } from "./agent.ts";
import { benchBudgets } from "./budgets.ts";
import { benchCommand } from "./command.ts";
import { benchGrowth } from "./growth.ts";
import { benchLargeInput } from "./large-input.ts";
import { benchPack } from "./pack.ts";
import { drawChart, type Panel } from "./report.ts";
import { benchSingleRules } from "./single.ts";
import { readWorkload } from "./workload.ts";

const parts = {
  agent: benchAgent,
  pack: benchPack,
  single: benchSingleRules,
  command: benchCommand,
  large: benchLargeInput,
  budgets: benchBudgets,
  growth: benchGrowth,
};

const program = new Command("npm run bench --")
  .argument("[rules]", "a folder of rules", "examples/rules")
  .argument("[events]", "NDJSON, gzipped or not", "examples/events.ndjson")
  .addOption(new Option("--only <parts...>", "the parts to run").choices(Object.keys(parts)))
  .option("--chart <file.svg>", "where to draw the chart")
  .parse();
const { only = Object.keys(parts), chart } = program.opts<{ only?: string[]; chart?: string }>();

const workload = await readWorkload(program.processedArgs[0], program.processedArgs[1]);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
const folder = mkdtempSync(join(tmpdir(), "eqlc-bench-"));
const panels: Panel[] = [];
try {
  for (const name of only) {
    const panel = await parts[name as keyof typeof parts](workload, folder);
    if (panel) panels.push(panel);
  }
} finally {
  rmSync(folder, { recursive: true });
}
if (chart) writeFileSync(chart, drawChart(panels));
