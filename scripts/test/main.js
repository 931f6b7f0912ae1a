// Runs test files in several processes, and adds up what uvu reports of them.
// Usage: node scripts/test/main.js [--long | --fleet] [name...]
import { readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs, stripVTControlCharacters } from "node:util";
import { TestProcess } from "./test-process.js";

const suffix = ".test.js";

/** These mostly start processes and wait for them. The short run leaves them out, unless they are named. */
const longOnly = ["docs", "pipe", "server-bounds", "bench-command"];

const nameOf = (path) => basename(path, suffix);

function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** A name is a file's own, with or without its folder and suffix, or else a part of the names of several. */
function namesLike(wanted, names) {
  if (names.includes(nameOf(wanted))) return [nameOf(wanted)];
  const found = names.filter((name) => name.includes(wanted));
  if (found.length === 0) refuse(`No test file is named like "${wanted}". There are: ${names.join(", ")}`);
  return found;
}

function chooseFiles(folder, wanted, leftOut) {
  const names = readdirSync(folder)
    .filter((file) => file.endsWith(suffix))
    .map(nameOf);
  const chosen =
    wanted.length > 0
      ? wanted.flatMap((name) => namesLike(name, names))
      : names.filter((name) => !leftOut.includes(name));
  if (chosen.length === 0) refuse(`There is no test file in ${folder}`);
  const paths = [...new Set(chosen)].map((name) => join(folder, name + suffix));
  // Large files tend to take longest, and one that started last would leave the other cores idle.
  return paths.sort((left, right) => statSync(right).size - statSync(left).size);
}

function countsIn(output) {
  const summaries = stripVTControlCharacters(output).matchAll(
    /^ +Total: +(\d+)\n +Passed: +(\d+)\n +Skipped: +(\d+)$/gm,
  );
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const [, total, passed, skipped] of summaries) {
    counts.passed += Number(passed);
    counts.failed += total - passed;
    counts.skipped += Number(skipped);
  }
  return counts;
}

function report(path, { output, fault }, startedAt) {
  const counts = countsIn(output);
  const problem = fault ?? (counts.passed + counts.failed === 0 ? "ran no test" : undefined);
  if (problem) counts.failed++;
  const outcome = problem ?? `${counts.passed} of ${counts.passed + counts.failed}`;
  const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
  console.log(`${counts.failed > 0 ? "FAIL" : "ok  "} ${nameOf(path)} (${outcome}, ${seconds} s)`);
  return { path, output, ...counts };
}

/** Takes files from the list until it is empty. They share a process, and so a warm compiler, unless one crashes it. */
async function runFrom(waiting, env) {
  const results = [];
  let testProcess;
  while (waiting.length > 0) {
    const path = waiting.shift();
    const startedAt = performance.now();
    testProcess ??= new TestProcess(env);
    let run = await testProcess.run(path);
    if (!run.fault && (waiting.length === 0 || testProcess.hasEnded)) {
      const { output, fault } = await testProcess.close();
      run = { output: run.output + output, fault };
    }
    if (testProcess.hasEnded) testProcess = undefined;
    results.push(report(path, run, startedAt));
  }
  return results;
}

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
const { values: flags, positionals: wanted } = parseArgs({
  options: { long: { type: "boolean" }, fleet: { type: "boolean" } },
  allowPositionals: true,
});
const suite = flags.fleet ? "fleet" : flags.long ? "long" : "short";
const paths = chooseFiles(flags.fleet ? "test/fleet" : "test", wanted, suite === "short" ? longOnly : []);
// The fleet's tests mostly wait. Of the others some do, so one more than the cores keeps those busy.
const jobs = flags.fleet ? paths.length : availableParallelism() + 1;
const env = { ...process.env, TEST_LENGTH: suite === "short" ? "short" : "long" };
const results = (await Promise.all(Array.from({ length: jobs }, () => runFrom(paths, env)))).flat();

for (const { path, output, failed } of results) {
  // A file that runs alone may be printing for someone who debugs it.
  if (failed > 0 || results.length === 1) console.log(`\n${path}\n${output}`);
}
const sum = (count) => results.reduce((total, result) => total + result[count], 0);
const skipped = sum("skipped") > 0 ? `, ${sum("skipped")} skipped` : "";
console.log(`\n${suite}: ${sum("passed")} passed, ${sum("failed")} failed${skipped}`);
process.exitCode = sum("failed") > 0 ? 1 : 0;
