import { spawnSync } from "node:child_process";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bin, eqlc, folderWith, ndjson, parseLines, start } from "./support/cli.js";

const texts = ["=1+1", " @SUM(A1)", 'a,"b"\nc', "\x1b[2J\u009b\u202e", -5];
const input = ndjson(texts.map((text, n) => ({ "@timestamp": n, event: { category: "x" }, a: { text }, n })));
const run = (query, ...args) => eqlc(["run", "-q", query, ...args], { input }).stdout;

test("--columns gives one row an event, with the rule and a match number", () => {
  assert.equal(
    parseLines(run("sequence [x where n < 2] [x where true]", "--columns", "n,gone")),
    [
      [1, 0],
      [1, 1],
      [2, 1],
      [2, 2],
    ].map(([match, n]) => ({ rule: "query", match, n, gone: null })),
  );
  assert.is(
    run("x where true | count n > 0", "--output", "csv", "--columns", "key[0],count"),
    "rule,match,key[0],count\nquery,1,false,1\nquery,2,true,4\n",
  );
});

test("no CSV cell becomes a formula", () => {
  const cells = parse(run("x where true", "--output", "csv", "--columns", "a.text,=x")).map((row) => row[2] + row[3]);
  assert.equal(cells, ["a.text'=x", "'=1+1", "' @SUM(A1)", texts[2], "\\u001b[2J\\u009b\\u202e", "-5"]);
});

test("no format lets a control character through, and JSON keeps the text", () => {
  for (const format of ["json", "table", "csv"])
    assert.not.match(run("x where true", "--output", format).replaceAll("\n", ""), /[\p{Cc}\u202e]/u);
  assert.equal(
    parseLines(run("x where true")).map(({ events }) => events[0].a.text),
    texts,
  );
});

test("a table lines up, and is followed by a summary by rule", () => {
  const { stdout, stderr } = eqlc(["run", "-q", "x where n in (0, 4)", "--output", "table", "--columns", "a.text,n"], {
    input,
  });
  assert.is(stdout, "rule   match  a.text  n\nquery  1      =1+1    0\nquery  2      -5      4\n");
  assert.match(stderr, /2 +0 {2}query\n[^]*\n2 matches of 1 of 1 rule in 5 events/);
});

// util-linux's script gives a command a terminal.
(spawnSync("script", ["-V"]).status === 0 ? test : test.skip)("a terminal gets the table", () => {
  const command = `"${process.execPath}" "${bin}" run -q "x where n == 4" events.json`;
  const { stdout } = spawnSync("script", ["-qec", command, "/dev/null"], {
    cwd: folderWith({ "events.json": input }),
    env: { ...process.env, NO_COLOR: "1" },
    encoding: "utf8",
  });
  assert.match(
    stdout,
    /time \(UTC\) +severity +rule +host +detail\s+1970-01-01 00:00:00 +query +a\.text=-5[^]*1 match of/,
  );
});

test("an event too deep for JSON.stringify is printed", () => {
  const line = `{"a":${"[".repeat(100_000)}1${"]".repeat(100_000)}}`;
  assert.ok(eqlc(["run", "-q", "any where a == 1"], { input: line }).stdout.endsWith(`[${line}],"name":"query"}\n`));
});

test("a reader that leaves ends the command quietly", async () => {
  const child = start(process.execPath, [bin, "run", "-q", "any where true", "many.json"], {
    cwd: folderWith({ "many.json": input.repeat(20_000) }),
  });
  child.stdout.once("data", () => child.stdout.destroy());
  assert.equal([await child.exited, child.err], [0, ""]);
});

test("every command has help with examples", () => {
  const commands = [...eqlc(["--help"]).stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
  assert.ok(commands.length >= 6);
  for (const command of commands) assert.match(eqlc([command, "--help"]).stdout, /Examples:\n +.*eqlc /);
});

test.run();
