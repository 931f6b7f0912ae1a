import colors from "picocolors";
import { locate, nowhere, printable, Problem } from "../../compiler/diagnostics/index.ts";
import type { RuleSource } from "../../compiler/index.ts";
import { locateIn } from "../../compiler/sources/index.ts";
import { counted, usesColor } from "../output/messages.ts";
import type { Checked } from "../reporters/index.ts";
import type { TestReport, TestResult } from "./index.ts";

const { green, red } = colors.createColors(usesColor(process.stdout));

const labelOf = ({ id, file }: RuleSource): string =>
  file && id !== file.replace(/\.\w+$/, "") ? `${id} (${file})` : id;

function linesOf({ title, file, line, failure }: TestResult): string[] {
  if (!failure) return [`${green("ok")}   ${printable(title)}`];
  const heading = failure.code === "test-failed" ? `${title} (${file}:${line})` : title;
  return [`${red("FAIL")} ${printable(heading)}`, ...failure.details.map((detail) => `     ${printable(detail)}`)];
}

export function failureCount({ results, unproven }: TestReport, requiresTests: boolean): number {
  return results.filter(({ failure }) => failure).length + (requiresTests ? unproven.length : 0);
}

export function asText(report: TestReport, requiresTests: boolean): string {
  const { results, untested, unproven } = report;
  const lines = results.flatMap(linesOf);
  if (requiresTests)
    lines.push(...unproven.map((rule) => `${red("FAIL")} ${printable(labelOf(rule))}: No case expects a match`));
  else if (untested.length > 0)
    lines.push(
      "",
      `${counted(untested.length, "rule")} with no test:`,
      ...untested.map((rule) => `  ${printable(labelOf(rule))}`),
    );
  const passed = results.filter(({ failure }) => !failure).length;
  return `${[...lines, "", `${passed} passed, ${failureCount(report, requiresTests)} failed`].join("\n").trimStart()}\n`;
}

export function asChecked({ results, unproven }: TestReport, requiresTests: boolean): Checked[] {
  const cases = results.map(({ title, file, line = 1, failure }): Checked => {
    const problem = failure && new Problem(failure.code, nowhere, title).withHelp(failure.details.join("\n"));
    return { name: title, file, diagnostics: problem ? [{ ...locate(problem, file), line }] : [] };
  });
  const lacking = (requiresTests ? unproven : []).map((source) => ({
    name: `${source.id}: has a case that matches`,
    file: source.file ?? source.id,
    diagnostics: [locateIn(source, new Problem("no-matching-case", nowhere, source.id))],
  }));
  return [...cases, ...lacking];
}
