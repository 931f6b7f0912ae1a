import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { figure, printTable } from "./report.ts";
import { type Contender, race } from "./timing.ts";
import type { Workload } from "./workload.ts";

export const eqlcPath = fileURLToPath(new URL("../cli/main.js", import.meta.url));

export function output(command: string, args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (status !== 0) throw error ?? new Error(stderr);
  return stdout;
}

const readAndParse = `
  const input = require("node:fs").createReadStream(process.argv[1]);
  require("node:readline").createInterface({ input }).on("line", (line) => JSON.parse(line));`;

export function benchCommand({ rulesPath, lines }: Workload, folder: string): void {
  const [events, pack, rule] = ["events.ndjson", "pack.mjs", "rule.mjs"].map((name) => join(folder, name));
  const query = 'process where process.name == "powershell.exe"';
  writeFileSync(events, `${lines.join("\n")}\n`);
  output(process.execPath, [eqlcPath, rulesPath, "-o", pack]);
  output(process.execPath, [eqlcPath, "-q", query, "-o", rule]);
  const counting =
    (command: string, ...args: string[]): Contender =>
    () =>
      output(command, args).split("\n").length;
  const running = (...args: string[]): Contender => counting(process.execPath, eqlcPath, "run", ...args, events);

  const whole = race({
    "read and parse only": () => (output(process.execPath, ["-e", readAndParse, events]), null),
    "eqlc run, built pack": running(pack),
  });
  const filter = 'select(.process.name == "powershell.exe" and (.event.category | index("process")))';
  const hasJq = spawnSync("jq", ["--version"]).status === 0;
  const single = race<string>({
    "eqlc run, one built rule": running(rule),
    "eqlc run -q, compiling it first": running("-q", query),
    ...(hasJq && { "jq, the same rule": counting("jq", "-c", filter, events) }),
  });
  const rows = Object.entries({ ...whole, ...single }).map(([name, seconds]) => [
    name,
    figure(seconds, 2),
    figure(whole["read and parse only"] / seconds, 2),
  ]);
  printTable("Whole commands, file to output", ["", "seconds", "rate, against reading and parsing"], rows);
}
