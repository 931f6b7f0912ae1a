import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { eqlc, folderWith, ndjson } from "./support/cli.js";

// That package ships the schema that OASIS published, and the validator that it is written for.
const requireOfSarif = createRequire(createRequire(import.meta.url).resolve("@microsoft/jest-sarif"));
const Ajv = requireOfSarif("ajv");
const schema = JSON.parse(readFileSync(requireOfSarif.resolve("./schemas/sarif-2.1.0-rtm.5.json"), "utf8"));
const isSarif = new Ajv({ schemaId: "auto", validateSchema: false, meta: false }).compile(schema);

const slipped = 'any where message == "é\\t" and user.nmae == "a"';
const hostile = "</failure>&\\u{1b}\\n::error::%0A[a](b)";
const files = {
  "rules/a b,c.eql": `any where\n  event.type == "${hostile}"`,
  "rules/export.ndjson": ndjson(
    [`${slipped} and true`, slipped, slipped].map((query, at) => ({ rule_id: `k${at}`, type: "eql", query })),
  ),
  "rules/fine.eql": "any where true",
  "rules/t.toml":
    '[rule]\nname = "T"\nquery = """\nany where message == \\"x\\" and \\\n    user.nmae == \\"a\\"\\\n"""',
};
const cwd = folderWith(files);

function sarifOf(args, folder = cwd) {
  const { stdout, status } = eqlc([...args, "--reporter", "sarif"], { cwd: folder });
  const log = JSON.parse(stdout);
  assert.ok(isSarif(log), JSON.stringify(isSarif.errors));
  return { status, results: log.runs[0].results };
}

test("SARIF is valid, and points at the very text in each kind of file", () => {
  assert.not.ok(isSarif({ version: "2.1.0", runs: [{}] }));
  const { status, results } = sarifOf(["check", "rules"]);
  const pointed = results.map(({ locations: [{ physicalLocation }] }) => {
    const { artifactLocation, region } = physicalLocation;
    const line = files[decodeURIComponent(artifactLocation.uri)].split("\n")[region.startLine - 1];
    return `${region.startLine} ${line.slice(region.startColumn - 1, region.endColumn - 1)}`;
  });
  assert.equal([status, pointed], [0, [`2 "${hostile}"`, "1 user.nmae", "2 user.nmae", "3 user.nmae", "5 user.nmae"]]);
  assert.match(results[0].message.text, "\\[a\\](b)");
  assert.equal(sarifOf(["check", "rules/fine.eql"]).results, []);
});

test("a GitHub command is one line, whatever the rule holds", () => {
  const { stdout } = eqlc(["check", "rules/a b,c.eql", "--reporter", "github"], { cwd });
  assert.match(
    stdout,
    /^::warning file=rules\/a b%2Cc\.eql,line=2,col=17,endColumn=\d+,title=unknown-value::[^\n]*\\u001b%0A::error::%250A[^\n]*\n$/,
  );
});

function junitOf(args, folder = cwd) {
  const { stdout, status } = eqlc([...args, "--reporter", "junit"], { cwd: folder });
  assert.is(XMLValidator.validate(stdout), true);
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", htmlEntities: true });
  return { status, ...parser.parse(stdout).testsuites.testsuite };
}

test("JUnit has a case for each file, which fails on a warning only if those are denied", () => {
  assert.is(junitOf(["check", "rules"]).failures, "0");
  const { status, tests, failures, testcase } = junitOf(["check", "rules", "--deny-warnings"]);
  assert.equal([status, tests, failures], [1, "4", "3"]);
  assert.match(testcase[0].failure.message, "</failure>&\\u001b");
});

const cases = (...lines) => `cases:\n${lines.map((line) => `  - { events: [{ a: 1 }], ${line} }\n`).join("")}`;
const tested = folderWith({
  "good.eql": "any where a == 1",
  "good.test.yaml": cases("name: fires, matches: [1]", "name: wrong, matches: []"),
  "quiet.eql": "any where a == 2",
  "quiet.test.yaml": cases("name: silent, matches: []"),
  "untested.eql": "any where a == 3",
});

test("test reports each case, at its line", () => {
  assert.equal(
    junitOf(["test", "."], tested).testcase.map(({ name, failure }) => [name, !!failure]),
    [
      ["good: fires", false],
      ["good: wrong", true],
      ["quiet: silent", false],
    ],
  );
  assert.match(
    eqlc(["test", ".", "--reporter", "github"], { cwd: tested }).stdout,
    /^::error file=good.test.yaml,line=3,title=test-failed::/,
  );
  const broken = sarifOf(["test", "."], folderWith({ "bad.eql": "any where a = 1" }));
  assert.equal([broken.status, broken.results[0].ruleId], [1, "single-equals"]);
});

test("--require-tests fails a rule that no case shows to match", () => {
  const testing = (...args) => eqlc(["test", "quiet.eql", "untested.eql", ...args], { cwd: tested });
  assert.is(testing().status, 0);
  const { status, stdout } = testing("--require-tests");
  assert.is(status, 1);
  assert.match(
    stdout,
    "FAIL quiet: No case expects a match\nFAIL untested: No case expects a match\n\n1 passed, 2 failed",
  );
});

test.run();
