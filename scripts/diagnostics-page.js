// Writes docs/diagnostics.md from the catalogue of messages.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { catalogue } from "../dist/compiler/diagnostics/catalogue.js";

export const pagePath = fileURLToPath(new URL("../docs/diagnostics.md", import.meta.url));

const introduction = `# Diagnostics

<!-- Made by npm run docs from compiler/diagnostics/catalogue.ts. -->

When something is wrong with a rule, eqlc shows the place, the problem and, where it can, the fix. The code in brackets is the one to look up below. In the tables, … stands for a part that depends on your rule.

\`\`\`console
$ eqlc check -q 'process where process.name = "cmd.exe"'
<query>:1:28: error: = does not compare [single-equals]

    1 │ process where process.name = "cmd.exe"
      ╵                            ^

  Write == instead, or : to ignore case. If this is Endgame's EQL, build it with --dialect endgame

Checked 1 rule: 1 error, 0 warnings
\`\`\``;

const aboutErrors = `## Errors

An error fails the build. With \`--skip-invalid\`, the rule is left out instead, and its errors are reported as warnings.`;

const aboutWarnings = `## Warnings

A rule with a warning still builds, unless \`--deny-warnings\` is given. A comment can [silence one](checking.md#silencing-a-warning). Only \`eqlc check --portable\` compares with Elasticsearch.`;

function cell(text = "") {
  return text
    .replace(/^\{\d\}$/, "")
    .replace(/[\\`*|<[]/g, "\\$&")
    .replace(/\{\d\}/g, "…");
}

function tableOf(wanted) {
  const rows = Object.entries(catalogue)
    .filter(([, { severity = "error" }]) => severity === wanted)
    .map(([code, { message, help }]) => `| \`${code}\` | ${cell(message)} | ${cell(help)} |`);
  return ["| Code | Message | Help |", "| --- | --- | --- |", ...rows].join("\n");
}

export function diagnosticsPage() {
  const parts = [introduction, aboutErrors, tableOf("error"), aboutWarnings, tableOf("warning")];
  return format(parts.join("\n\n"), { parser: "markdown" });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(pagePath, await diagnosticsPage());
