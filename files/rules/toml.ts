import type * as Toml from "smol-toml";
import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { nowhere, Problem } from "../../compiler/diagnostics/index.ts";
import { lazyPackage } from "../lazy.ts";
import { listRecordsOfToml } from "./exception-lists.ts";
import { type FileRules, sourceOfRecord } from "./record.ts";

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

const threatOfAnalytic = ({ techniques = [] }: JsonRecord): JsonRecord => ({
  technique: [techniques].flat().map((id) => ({ id })),
});

/** Undefined if the file is TOML but no rule, as a project's settings are. */
export function readTomlRule(file: string, text: string, defaultId: string): FileRules | undefined {
  const document = parseToml(text);
  const { rule, analytic, threat } = document;
  const table = rule ?? analytic;
  const listRecords = listRecordsOfToml(document);
  if (table === undefined) return listRecords.length > 0 ? { sources: [], passedOver: 0, listRecords } : undefined;
  if (!isRecord(table)) throw new Problem("invalid-rule-file", nowhere, "a file holds one [rule] or [analytic] table");
  const metadata = isRecord(table.metadata) ? table.metadata : {};
  const source = sourceOfRecord(
    // Endpoint rules have their threats beside the rule, and Endgame's analytics a list of techniques.
    rule
      ? { threat, ...table }
      : { id: metadata.id, name: metadata.name, threat: threatOfAnalytic(metadata), ...table },
    file,
    text,
    defaultId,
  );
  if (!source) return { sources: [], passedOver: 1, listRecords };
  return { sources: [rule ? source : { ...source, dialect: "endgame" }], passedOver: 0, listRecords };
}
