// Runs every example in the manual. With UPDATE_DOCS=1 it writes the results into the pages, for you to review.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { diagnosticsPage, pagePath } from "../scripts/diagnostics-page.js";
import { root } from "./support/cli.js";
import { examplesOf, proseOf } from "./support/doc-blocks.js";
import { createPlace, isAsShown, runners } from "./support/doc-examples.js";

const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const read = (page) => readFileSync(join(root, page), "utf8");
const fenced = (info, text) => `\`\`\`${info}\n${text}\n\`\`\`\n\n`;

/** Gives the blocks that show something else than what happens, each with the `actual` text. */
async function wrongBlocksOf(text) {
  const place = createPlace();
  const [, lender] = /<!-- with the files of (\S+) -->/.exec(text) ?? [];
  const borrowed = lender ? examplesOf(read(`docs/${lender}`)).filter(({ kind }) => kind === "file") : [];
  const wrong = [];
  try {
    for (const example of [...borrowed, ...examplesOf(text)].filter(({ kind }) => kind !== "notRun")) {
      const shown = example.result ?? example.block;
      const actual = await runners[example.kind](example, place);
      if (!isAsShown(actual, shown.text)) wrong.push({ ...shown, actual });
    }
  } finally {
    place.server?.child.kill();
  }
  return wrong;
}

function withResults(page, wrong) {
  return wrong.reduceRight(
    (whole, { offset, text, actual }) => whole.slice(0, offset) + actual + whole.slice(offset + text.length),
    page,
  );
}

for (const page of pages) {
  test(`the examples of ${page} give what it shows`, async () => {
    const text = read(page);
    const wrong = await wrongBlocksOf(text);
    if (process.env.UPDATE_DOCS) writeFileSync(join(root, page), withResults(text, wrong));
    else for (const block of wrong) assert.fixture(block.actual, block.text, `${page}:${block.line}`);
  });
}

test("a block that nothing runs is rejected, unless it says why", () => {
  for (const info of ["", "sh", "js", "eql", "console", "text output", "sh not-run", 'sh not-run=""'])
    assert.throws(() => examplesOf(fenced(info, "eqlc run")), /nothing runs this block/, info);
  assert.throws(() => examplesOf("Run this:\n\n    eqlc run\n"), /indented block/);
  assert.throws(() => examplesOf(`Save \`a.eql\`:\n\n${fenced("eql", "any where true")}`), /no example uses a.eql/);
  assert.is(examplesOf(fenced('sh not-run="needs NATS"', "eqlc worker"))[0].kind, "notRun");
});

test("a wrong result is found in each kind of example", async () => {
  const page = [
    fenced("console", "$ eqlc --version\nnone"),
    fenced("js", "console.log(1);") + fenced("text output", "2"),
    fenced("eql", "any where a == 1") + fenced("text events", 'match     {"a": 2}'),
    fenced("eql", "any where a == 1") + fenced("text events", '1  {"a": 1}\nMatches: none'),
  ];
  assert.is((await wrongBlocksOf(page.join(""))).length, page.length);
  const block = { text: "no such line\n", marks: { excerpt: "index.ts" } };
  assert.throws(() => runners.excerpt({ block }, createPlace()), /does not hold/);
  assert.not.ok(isAsShown("3.2 KB", "3.0 KB"));
});

test("every link leads to a page and a heading", () => {
  const anchorsOf = (page) =>
    [...proseOf(read(page)).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...proseOf(read(page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(root, target)) || (anchor !== "" && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.equal(broken, []);
});

test("the README lists every page", () => {
  assert.equal(
    pages.filter((page) => page !== "README.md" && !read("README.md").includes(`](${page})`)),
    [],
  );
});

test("the page of diagnostics is that of the catalogue", async () => {
  assert.is(readFileSync(pagePath, "utf8"), await diagnosticsPage());
});

test.run();
