import type * as Toml from "smol-toml";
import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { nowhere, Problem } from "../../compiler/diagnostics/index.ts";
import { type FileRules, sourceOfRecord } from "./record.ts";
import { lazyPackage } from "../lazy.ts";

const toml = lazyPackage<typeof Toml>("smol-toml");

function pastedCharacterIn(line: string): string | undefined {
  if (/[\u2018-\u201f]/.test(line)) return "curly quote";
  return line.includes("\u00a0") ? "no-break space" : undefined;
}

function parseToml(text: string): JsonRecord {
  try {
    return toml().parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof toml().TomlError)) throw error;
    const lineStart = text.split("\n", error.line - 1).reduce((offset, line) => offset + line.length + 1, 0);
    const start = lineStart + error.column - 1;
    const reason = error.message.split("\n")[0].replace(/^Invalid TOML document: /, "");
    const problem = new Problem("invalid-rule-file", { start, end: start + 1 }, reason);
    const line = text.slice(lineStart).split("\n", 1)[0];
    const pasted = pastedCharacterIn(line);
    throw pasted ? problem.withHelp(`This line has a ${pasted}; write the plain character instead`) : problem;
  }
}

/** Undefined if the file is TOML but no rule, as a project's settings are. */
export function readTomlRule(file: string, text: string, defaultId: string): FileRules | undefined {
  const { rule, analytic } = parseToml(text);
  const table = rule ?? analytic;
  if (table === undefined) return undefined;
  if (!isRecord(table)) throw new Problem("invalid-rule-file", nowhere, "a file holds one [rule] or [analytic] table");
  const metadata = isRecord(table.metadata) ? table.metadata : {};
  const source = sourceOfRecord(
    rule ? table : { id: metadata.id, name: metadata.name, ...table },
    file,
    text,
    defaultId,
  );
  if (!source) return { sources: [], passedOver: 1 };
  return { sources: [rule ? source : { ...source, dialect: "endgame" }], passedOver: 0 };
}
