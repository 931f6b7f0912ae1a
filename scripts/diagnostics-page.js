// Writes docs/diagnostics.md from the catalogue of messages.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { catalogue } from "../dist/compiler/diagnostics/catalogue.js";

export const pagePath = fileURLToPath(new URL("../docs/diagnostics.md", import.meta.url));

export function diagnosticsPage() {
  const cell = (text = "") =>
    text
      .replace(/^\{\d\}$/, "")
      .replace(/[\\`*|<[]/g, "\\$&")
      .replace(/\{\d\}/g, "…");
  const rows = Object.entries(catalogue).map(
    ([code, { severity = "error", message, help }]) =>
      `| \`${code}\` | ${severity} | ${cell(message)} | ${cell(help)} |`,
  );
  const header =
    "# Diagnostics\n\nMade by `npm run docs` from `compiler/diagnostics/catalogue.ts`.\n\n| Code | Severity | Message | Help |\n| --- | --- | --- | --- |";
  return format([header, ...rows].join("\n"), { parser: "markdown" });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(pagePath, await diagnosticsPage());
