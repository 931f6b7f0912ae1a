import { existsSync, statSync } from "node:fs";
import colors from "picocolors";
import { printable } from "../../compiler/diagnostics/index.ts";
import type { GeneratedModule, RuleSource } from "../../compiler/index.ts";
import { filesBelow, type ReadOptions } from "../../files/index.ts";
import { Failure } from "../failure.ts";
import { usesColor } from "../output/messages.ts";
import { runCase } from "./run-case.ts";
import { readTestFile } from "./test-file.ts";

export interface TestReport {
  lines: string[];
  passed: number;
  failed: number;
  untested: string[];
}

const { green, red } = colors.createColors(usesColor(process.stdout));
const testSuffixes = [".test.yaml", ".test.yml"];

const testFilesOf = ({ file = "" }: RuleSource): string[] =>
  testSuffixes.map((suffix) => file.replace(/\.\w+$/, "") + suffix).filter(existsSync);

export async function runRuleTests(
  module: GeneratedModule,
  sources: RuleSource[],
  paths: string[],
  reading: ReadOptions,
): Promise<TestReport> {
  const report: TestReport = { lines: [], passed: 0, failed: 0, untested: [] };
  const tested = new Set<string>();
  function fail(title: string, details: string[] = []): void {
    report.failed++;
    report.lines.push(`${red("FAIL")} ${printable(title)}`, ...details.map((detail) => `     ${printable(detail)}`));
  }

  const rulesByFile = new Map<string, string[]>();
  for (const source of sources)
    for (const file of testFilesOf(source)) rulesByFile.set(file, [...(rulesByFile.get(file) ?? []), source.id]);
  for (const [file, ids] of rulesByFile) {
    try {
      for (const testCase of readTestFile(file)) {
        const { name, place, rule = ids.length === 1 ? ids[0] : "" } = testCase;
        if (!ids.includes(rule))
          throw new Failure(`${place}: Name the rule to test with rule:, one of ${ids.join(", ")}`);
        if (!module.rules.some(({ id }) => id === rule)) throw new Failure(`${place}: The rule ${rule} has errors`);
        tested.add(rule);
        const difference = await runCase(module, rule, testCase, reading);
        if (difference.length > 0) fail(`${rule}: ${name} (${place})`, difference);
        else report.lines.push(`${green("ok")}   ${printable(`${rule}: ${name}`)}`);
        report.passed += Number(difference.length === 0);
      }
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      for (const id of ids) tested.add(id);
      fail(error.message);
    }
  }

  // A rule that was renamed would otherwise lose its tests unnoticed.
  const allFiles = paths.filter((path) => statSync(path).isDirectory()).flatMap((folder) => filesBelow(folder));
  const hasRuleBeside = (file: string): boolean =>
    allFiles.some((other) => other !== file && other.replace(/\.\w+$/, "") === file.replace(/\.test\.\w+$/, ""));
  for (const file of allFiles)
    if (testSuffixes.some((suffix) => file.endsWith(suffix)) && !rulesByFile.has(file) && !hasRuleBeside(file))
      fail(`${file}: There is no rule of this name beside it`);
  return {
    ...report,
    untested: sources
      .filter(({ id }) => !tested.has(id))
      .map(({ id, file }) => (file && id !== file.replace(/\.\w+$/, "") ? `${id} (${file})` : id)),
  };
}
