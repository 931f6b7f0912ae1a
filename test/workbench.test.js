import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bin, eqlc, folderWith, ndjson, root } from "./support/cli.js";
import { longTest } from "./support/length.js";
import { numbered } from "./support/run.js";

function warningsOf(queries, ...args) {
  const cwd = folderWith(Object.fromEntries(queries.map((query, index) => [`${index}.eql`, query])));
  const { stdout, status } = eqlc(["check", ".", "--json", ...args], { cwd });
  assert.is(status, 0);
  return queries.map((_, index) =>
    JSON.parse(stdout)
      .filter(({ file }) => file === `${index}.eql`)
      .map(({ code }) => code)
      .join(),
  );
}

test("check warns of likely mistakes, and is quiet on their sound kin", () => {
  const table = {
    'a where b == "*.exe"': "literal-star",
    'a where b in ("x", "y*")': "literal-star",
    'a where b == "*" or b : "*.exe"': "",
    'a where b : "C:\\temp"': "escape-in-path",
    'a where b regex "^x$"': "regex-anchor",
    'a where b regex """[^x]\\$"""': "",
    "sequence [a where true] [b where true]": "no-maxspan",
    "a where b == 1 and 1 > 2": "never-holds",
    "a where b > 1 and not b > 1": "never-holds",
    'a where b == null and b : "x*"': "never-holds",
    'a where b == "xy" and not b : "X*"': "never-holds",
    "a where b == 1 and b == 2": "",
    "a where false": "",
  };
  assert.equal(warningsOf(Object.keys(table)), Object.values(table));
  const both = (field) => `process where ${field} == "a" and ${field} == "b"`;
  assert.equal(warningsOf([both("process.name"), both("process.args")], "--schema", "ecs"), ["never-holds", ""]);
  assert.is(eqlc(["check", "examples/rules", "--schema", "ecs", "--json"]).stdout, "[]\n");
});

test("--schema reads a file", () => {
  const cwd = folderWith({ "m.json": '\ufeff{"properties":{"name":{"type":"keyword","normalizer":"lowercase"}}}' });
  assert.match(
    eqlc(["check", "-q", 'any where nane == "x"', "--schema", "m.json"], { cwd }).stderr,
    "Did you mean name?",
  );
  assert.match(
    eqlc(["check", "-q", 'any where name == "x"', "--schema", "m.json"], { cwd }).stderr,
    "normalizer in the mapping of name is not applied",
  );
  assert.is(eqlc(["check", "-q", "any where true", "--schema", "gone.json"], { cwd }).status, 2);
});

test("the examples' own tests pass", () => {
  const { stdout, status } = eqlc(["test", "examples/rules"]);
  assert.is(status, 0);
  assert.match(stdout, /rules with no test:[^]*web\/path-traversal[^]*\n6 passed, 0 failed/);
});

test("test shows the difference, and refuses a case that states nothing", () => {
  const rule = "any where a == 9007199254740993";
  const cwd = folderWith({
    "wrong.eql": rule,
    "wrong.test.yaml":
      "cases:\n  - name: the second\n    events: [{ a: 9007199254740993 }, { a: 9007199254740992 }]\n    matches: [2]",
    "silent.eql": rule,
    "silent.test.yml": "cases:\n\n  - name: nothing\n    events: [{ a: 1 }]",
    "typo.eql": rule,
    "typo.test.yaml": "cases:\n  - { name: n, events: [{ a: 1 }], matchs: [] }",
    "orphan.test.yaml": "",
    "times.eql": "sequence [any where true] [any where true]",
    "times.test.yaml":
      'cases:\n  - { name: n, events: [{ "@timestamp": "10:00" }, { "@timestamp": "10:01" }], matches: [] }',
    "count.eql": "any where true | count a",
    "count.test.yaml": "cases:\n  - { name: from a file, events: a.csv, matches: [{ keys: [x], count: 2 }] }",
    "a.csv": "a\nx\nx\n",
  });
  const { stdout, status } = eqlc(["test", "."], { cwd });
  assert.is(status, 1);
  assert.is(eqlc(["test", "count.test.yaml"], { cwd }).status, 0);
  for (const text of [
    "FAIL wrong: the second (wrong.test.yaml:2)\n     - expected, but not found: event 2\n     + found, but not expected: event 1",
    "silent.test.yml:3: This case does not state what it expects",
    "A case has no matchs",
    "orphan.test.yaml: There is no rule",
    "Event 1 has no time that can be read",
    "1 passed, 5 failed",
  ]) {
    assert.match(stdout, text);
  }
});

const explain = (query, events, ...args) =>
  eqlc(["explain", "-q", query, "-", ...args], { input: ndjson(numbered(events)) }).stdout;

test("explain marks each test, with the value that it saw", () => {
  assert.is(
    explain('file where a : "x*" and not (b > 1 or c not in (2))', [
      { "event.category": ["file"], a: ["y", "X\x1b"], c: 3 },
    ]),
    `query

event 1: does not match
  true  the category is file   event.category = ["file"]
  false and
    true  a : "x*"   a = ["y","X\\u001b"]
    false not
      true  or
        false b > 1   b is missing
        true  c not in (2)   c = 3

0 matches
`,
  );
});

test("explain tells how far each key got, and why it stopped", () => {
  const query =
    "sequence by k with maxspan=10s [any where s == 1] as one ![any where s == 0] [any where s == 2 and n == one.n] until [any where s == 9]";
  const steps = [
    ["slow", 1],
    ["good", 1],
    ["good", 2],
    ["ended", 1],
    ["ended", 9],
    ["broken", 1],
    ["broken", 0],
    ["broken", 2],
    ["second", 2],
    [null, 1],
  ];
  const text = explain(
    query,
    [...steps.map(([k, s]) => ({ k, s, n: 7 })), { k: "open", s: 1, t: 60 }],
    "--limit",
    "20",
  );
  for (const line of [
    'key ["good"]: matched with event 2, event 3',
    'key ["slow"]: got 1 of 2 events (event 1) and waited for stage 3, but maxspan ran out before event 11',
    'key ["ended"]: got 1 of 2 events (event 4) and waited for stage 3, but event 5 fitted until',
    'key ["broken"]: all stages fitted, but so did a missing one, with event 7',
    'key ["open"]: got 1 of 2 events (event 11) and waited for stage 3, but the events ended',
    "1 event fitted a stage but lacked a join key",
    "true  n == one.n   n = 7, events[0].n = 7",
  ]) {
    assert.match(text, line);
  }
  assert.match(
    explain("sequence by k [any where s == 1] [any where s == 2]", [{ k: 1, s: 2 }]),
    "never started: event 1 fitted stage 2, but none fitted stage 1",
  );
  assert.match(
    explain("sample by k [any where s == 1] [any where s == 2]", [{ k: 1, s: 2 }]),
    "no event fitted stage 1",
  );
  const family = [{ process: { entity_id: 1 } }, { process: { entity_id: 2, parent: { entity_id: 1 } } }];
  assert.match(
    explain("any where child of [any where true]", family),
    /event 1: does not match\n {2}false child[^]*event 2: matches\n {2}true {2}child/,
  );
});

test("with no events, explain shows the fields read and the index", () => {
  const { stdout } = eqlc(["explain", "examples/rules", "--rule", "windows/shadow-copies-deleted"]);
  assert.match(stdout, "Fields read\n  event.category\n  process.args\n  process.name\n");
  assert.match(stdout, /routed by: event.category is "process"[^]*needs: process.name is "vssadmin.exe"/);
});

longTest("the tutorial's commands print what it says", () => {
  const cwd = folderWith({ "rules/.keep": "" });
  const page = readFileSync(join(root, "docs/tutorial.md"), "utf8");
  let commands = 0;
  for (const [, file, language, text] of page.matchAll(/(?:`(\S+)`:\n\n)?```(\w+)\n([^]*?)```/g)) {
    if (language !== "console") writeFileSync(join(cwd, file), text);
    for (const [, command, printed] of language === "console" ? text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm) : []) {
      const script = `eqlc() { "${process.execPath}" "${bin}" "$@"; }; ${command.replace(/^npx /, "")} 2>&1 || true`;
      assert.is(
        execFileSync("sh", ["-c", script], { cwd, encoding: "utf8" }).replace(/[\d.]+ KB/, "KB"),
        printed.replace(/[\d.]+ KB/, "KB"),
      );
      commands++;
    }
  }
  assert.is(commands, page.match(/^\$ /gm).length);
});

test.run();
