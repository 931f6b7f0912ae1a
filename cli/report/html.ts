// The page as one file. Its data is gzipped and in base64, so no text of an event is ever markup.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const built = (name: string): string => readFileSync(new URL(`../../report/${name}`, import.meta.url), "utf8");
const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const dataBlock = (id: string, json: string): string =>
  `<script type="application/octet-stream" id="${id}">${gzipSync(json).toString("base64")}</script>\n`;

/** Takes the JSON of the `ReportData`, and of each block of `Details`. */
export function* pageWith(data: string, blocks: Iterable<string>): Iterable<string> {
  const [script, style] = [built("page.js"), built("page.css")];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>eqlc report</title>
<style>${style}</style>
</head>
<body>
<div id="page"><p>This report needs JavaScript. It makes no request, and holds all its data itself.</p></div>
`;
  yield dataBlock("data", data);
  let index = 0;
  for (const block of blocks) yield dataBlock(`details-${index++}`, block);
  yield `<script>${script}</script>\n</body>\n</html>\n`;
}
