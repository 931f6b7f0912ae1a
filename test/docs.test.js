import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
import { diagnosticsPage, pagePath } from "../scripts/diagnostics-page.js";
import { root } from "./support/cli.js";

const blocksIn = (page, language) =>
  [...readFileSync(join(root, page), "utf8").matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(
    ([, text]) => text,
  );

test("the page of diagnostics is that of the catalogue", async () => {
  assert.is(readFileSync(pagePath, "utf8"), await diagnosticsPage());
});

test("the README shows code that its rule compiles to", async () => {
  const { code } = await compile(blocksIn("README.md", "eql")[0]);
  const shown = blocksIn("README.md", "js")[0]
    .split("\n")
    .filter((line) => !/^\s*\/\/|^export/.test(line));
  assert.equal(
    shown.filter((line) => !code.includes(line)),
    [],
  );
});

test("the queries in the language reference compile", async () => {
  assert.is((await compile(blocksIn("docs/language.md", "eql"))).rules.length, 2);
});

test.run();
