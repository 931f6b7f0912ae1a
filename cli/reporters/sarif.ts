// SARIF 2.1.0, which code scanning services read.
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { descriptionOfCode, sentencesOf } from "../../compiler/diagnostics/index.ts";
import type { Diagnostic } from "../../compiler/index.ts";
import { toJson } from "../output/json.ts";
import { version } from "../version.ts";
import { diagnosticsOf, type Outcome, portablePath } from "./outcome.ts";

function uriOf(file: string): string {
  const path = portablePath(file);
  return isAbsolute(path) ? pathToFileURL(path).href : path.split("/").map(encodeURIComponent).join("/");
}

/** In a message, `[text](target)` is a link and `{0}` a placeholder. */
const plainText = (text: string): string =>
  text.replace(/\[([^\]]*)\](?=\()/g, "\\[$1\\]").replace(/\{(\d+)\}/g, "{{$1}}");

function resultOf(diagnostic: Diagnostic, codes: string[]): object {
  const { code, severity, file, line, column, length } = diagnostic;
  const region = { startLine: line, ...(length > 0 && { startColumn: column, endColumn: column + length }) };
  return {
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: severity,
    message: { text: plainText(sentencesOf(diagnostic)) },
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
  };
}

export function asSarif(outcome: Outcome): string {
  const diagnostics = diagnosticsOf(outcome);
  const codes = [...new Set(diagnostics.map(({ code }) => code))];
  const rules = codes.map((id) => ({ id, shortDescription: { text: descriptionOfCode(id) } }));
  const run = {
    tool: { driver: { name: "eqlc", version: version(), rules } },
    columnKind: "utf16CodeUnits",
    results: diagnostics.map((diagnostic) => resultOf(diagnostic, codes)),
  };
  return `${toJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }, true)}\n`;
}
