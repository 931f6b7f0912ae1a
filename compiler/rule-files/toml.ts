import { parse, TomlError } from "smol-toml";
import { nowhere, Problem } from "../diagnostics/problem.ts";
import { type FileRules, isRecord, type RuleRecord, sourceOfRecord } from "./record.ts";

function parseToml(text: string): RuleRecord {
  try {
    return parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const lineStart = text.split("\n", error.line - 1).reduce((offset, line) => offset + line.length + 1, 0);
    const start = lineStart + error.column - 1;
    const reason = error.message.split("\n")[0].replace(/^Invalid TOML document: /, "");
    const problem = new Problem("invalid-rule-file", { start, end: start + 1 }, reason);
    const pasted = /[\u2018-\u201f]/.test(text[start])
      ? "curly quote"
      : text[start] === "\u00a0"
        ? "no-break space"
        : undefined;
    throw pasted ? problem.withHelp(`This is a ${pasted}; write the plain character instead`) : problem;
  }
}

/** Undefined if the file is TOML but no rule, as a project's settings are. */
export function readTomlRule(file: string, text: string, defaultId: string): FileRules | undefined {
  const document = parseToml(text);
  const { rule } = document;
  if (rule === undefined) return undefined;
  if (!isRecord(rule)) throw new Problem("invalid-rule-file", nowhere, "a file holds one [rule] table");
  const source = sourceOfRecord(rule, file, text, defaultId);
  return source ? { sources: [source], passedOver: 0 } : { sources: [], passedOver: 1 };
}
