import { existsSync, statSync } from "node:fs";
import type { GeneratedModule, RuleSource } from "../../compiler/index.ts";
import { filesBelow, type ReadOptions } from "../../files/index.ts";
import { Failure } from "../failure.ts";
import { runCase } from "./run-case.ts";
import { readTestFile, TestFileFailure } from "./test-file.ts";

/** Of a case, or of a file that could not be run. */
export interface TestResult {
  title: string;
  file: string;
  line?: number;
  /** Undefined if it passed. */
  failure?: { code: "test-failed" | "invalid-test-file"; details: string[] };
}

export interface TestReport {
  results: TestResult[];
  untested: RuleSource[];
  /** The rules with no case that expects a match, the untested ones too. */
  unproven: RuleSource[];
}

const testSuffixes = [".test.yaml", ".test.yml"];

const testFilesOf = ({ file = "" }: RuleSource): string[] =>
  testSuffixes.map((suffix) => file.replace(/\.\w+$/, "") + suffix).filter(existsSync);

const invalidFile = (title: string, file: string, line?: number): TestResult => ({
  title,
  file,
  line,
  failure: { code: "invalid-test-file", details: [] },
});

/** A rule that was renamed would otherwise lose its tests unnoticed. */
function testFilesWithoutRule(paths: string[]): string[] {
  const allFiles = paths.filter((path) => statSync(path).isDirectory()).flatMap((folder) => filesBelow(folder));
  const stems = new Set(allFiles.map((file) => file.replace(/\.\w+$/, "")));
  return allFiles.filter(
    (file) => testSuffixes.some((suffix) => file.endsWith(suffix)) && !stems.has(file.replace(/\.test\.\w+$/, "")),
  );
}

export async function runRuleTests(
  module: GeneratedModule,
  sources: RuleSource[],
  paths: string[],
  reading: ReadOptions,
): Promise<TestReport> {
  const results: TestResult[] = [];
  const tested = new Set<string>();
  const proven = new Set<string>();
  const rulesByFile = new Map<string, string[]>();
  for (const source of sources)
    for (const file of testFilesOf(source)) rulesByFile.set(file, [...(rulesByFile.get(file) ?? []), source.id]);

  for (const [file, ids] of rulesByFile) {
    let line: number | undefined;
    try {
      for (const testCase of readTestFile(file)) {
        const { name, place, matches, rule = ids.length === 1 ? ids[0] : "" } = testCase;
        ({ line } = testCase);
        if (!ids.includes(rule))
          throw new Failure(`${place}: Name the rule to test with rule:, one of ${ids.join(", ")}`);
        if (!module.rules.some(({ id }) => id === rule)) throw new Failure(`${place}: The rule ${rule} has errors`);
        tested.add(rule);
        // A count of 0 is what a rule gives that has matched nothing.
        if (matches.some((match) => Array.isArray(match) || match.count > 0)) proven.add(rule);
        const details = await runCase(module, rule, testCase, reading);
        results.push({
          title: `${rule}: ${name}`,
          file,
          line,
          ...(details.length > 0 && { failure: { code: "test-failed", details } }),
        });
      }
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      // The file's own failure says enough.
      for (const id of ids) [tested, proven].forEach((rules) => rules.add(id));
      results.push(invalidFile(error.message, file, error instanceof TestFileFailure ? error.line : line));
    }
  }
  for (const file of testFilesWithoutRule(paths))
    if (!rulesByFile.has(file)) results.push(invalidFile(`${file}: There is no rule of this name beside it`, file));
  return {
    results,
    untested: sources.filter(({ id }) => !tested.has(id)),
    unproven: sources.filter(({ id }) => !proven.has(id)),
  };
}
