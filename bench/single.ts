import { load } from "../compiler/index.ts";
import { libraries, type Matcher } from "./libraries.ts";
import { figure, type Panel, printTable } from "./report.ts";
import { singleRules } from "./single-rules.ts";
import { type Contender, race } from "./timing.ts";
import type { Workload } from "./workload.ts";

/** Each contender has a loop compiled for it alone: in a shared one, the engine would favour whichever came first. */
function counting(name: string, matches: Matcher, events: unknown[]): Contender {
  const body = `// ${name}\nlet count = 0; for (let i = 0; i < events.length; i++) if (matches(events[i]) === true) count++; return count;`;
  const loop = new Function("matches", "events", body);
  return () => loop(matches, events);
}

export async function benchSingleRules({ events }: Workload): Promise<Panel> {
  const names = ["eqlc", "by hand", ...Object.keys(libraries)];
  const results: number[][] = [];
  for (const { name, eql, byHand, tests } of singleRules) {
    const matchers = [(await load(eql)).matches!, byHand, ...Object.values(libraries).map((build) => build(tests))];
    const times = race(
      Object.fromEntries(matchers.map((matches, at) => [names[at], counting(`${name} ${at}`, matches, events)])),
      0.05,
    );
    results.push(names.map((contender) => (times[contender] / events.length) * 1e9));
  }
  const means = names.map((_, at) =>
    Math.exp(results.reduce((sum, row) => sum + Math.log(row[at]), 0) / results.length),
  );
  const labels = [...singleRules.map(({ name }) => name), "geometric mean"];
  const rows = [...results, means].map((row, at) => [
    labels[at],
    ...row.map((time) => figure(time)),
    figure(row[0] / row[1], 2),
  ]);
  printTable("One rule: ns/event", ["", ...names, "eqlc / by hand"], rows);
  return {
    title: `Time for one event: one rule (geometric mean of ${results.length})`,
    bars: names.map((label, at) => ({ label, value: means[at], isEqlc: at === 0 })),
  };
}
