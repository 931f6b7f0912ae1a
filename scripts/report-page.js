// Bundles the page of `eqlc run -o report.html`, which the command puts into each report whole.
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const notices = ["preact", "uplot"].map(
  (name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8").replaceAll("\r", "")}*/`,
);

export async function buildReportPage() {
  await build({
    entryPoints: ["report/page.tsx", "report/page.css"],
    outdir: "dist/report",
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    legalComments: "none",
    footer: { js: notices.join("\n") },
    logLevel: "error",
  });
}
