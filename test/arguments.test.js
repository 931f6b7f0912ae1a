import { join, relative } from "node:path";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { splitArguments } from "../dist/cli/arguments.js";
import { bin, eqlc, folderWith, ndjson, parseLines, start, until } from "./support/cli.js";

const query = "any where true";
const events = ndjson([{ "@timestamp": 1, event: { category: "file" } }]);
const cwd = folderWith({
  "a.eql": query,
  "a.test.yaml": "",
  "b.toml": `[rule]\nquery = "${query}"`,
  "rule.txt": query,
  "export.ndjson": ndjson([{ rule_id: "c", type: "eql", language: "eql", query }]),
  "rules/d.eql": query,
  "both/e.eql": query,
  "both/e.ndjson": events,
  "logs/1.ndjson": events,
  "logs/settings.toml": "a = 1",
  "firewall.ndjson": ndjson([{ rule_id: 7, type: "block" }]),
  "events.ndjson": events,
  "events.txt": events,
  "events.csv": "a,b\n1,2\n",
  "pack.js": "",
  "evtx/Security.evtx": "ElfFile\0",
  "odd.json": iconv.encode(JSON.stringify({ list: [{ "@timestamp": "03/04/2026 10:00", a: "Дом" }] }), "cp1251"),
});

function split(line, flags = {}) {
  const paths = line.split(" ").map((name) => join(cwd, name));
  return splitArguments(paths, flags)
    .map((part) => part.map((path) => relative(cwd, path)).join(" "))
    .join(" | ");
}

test("the rules end where the events begin", () => {
  for (const line of [
    "a.eql b.toml export.ndjson rules | events.ndjson logs",
    "rule.txt gone.eql | gone.ndjson",
    "rules a.eql | ",
    "a.eql | firewall.ndjson",
    "a.eql | logs events.csv",
    "pack.js | events.txt",
  ])
    assert.is(split(line.replace(" | ", " ").trim()), line);
  assert.is(split("a.eql a.test.yaml b.toml events.csv"), "a.eql b.toml | events.csv");
  assert.is(split("a.eql export.ndjson", { query }), "a.eql | export.ndjson");
});

test("events before rules are refused in so many words", () => {
  for (const line of ["events.ndjson a.eql", "events.csv rules", "events.txt pack.js", "logs events.csv export.ndjson"])
    assert.throws(() => split(line), /swapped/, line);
  assert.throws(() => split("a.eql events.csv b.toml"), /Name all the rules first/);
  assert.throws(() => split("events.csv"), /holds events/);
});

test("run takes several rules, and says how it took a folder of both", () => {
  const { stdout, stderr } = eqlc(["run", "a.eql", "b.toml", "both", "events.ndjson"], { cwd });
  assert.equal(
    parseLines(stdout).map(({ rule }) => rule),
    ["a", "b", "e"],
  );
  assert.match(stderr, "only its rules");
  const last = eqlc(["run", "a.eql", "both"], { cwd });
  assert.equal(
    parseLines(last.stdout).map(({ rule }) => rule),
    ["a"],
  );
  assert.match(last.stderr, "only its events");
});

test("a wrong call has status 2", () => {
  for (const args of [
    ["events.ndjson", "a.eql"],
    ["pack.js", "a.eql", "events.csv"],
    ["a.eql", "--encoding", "hex"],
  ])
    assert.is(eqlc(["run", ...args], { cwd }).status, 2, args.join(" "));
});

const flags = ["--encoding", "cp1251", "--events-at", "list", "--date-order", "dmy"];
const oddQuery = 'any where a == "Дом" and startsWith(string(@timestamp), "2026-04-03")';

test("run, search and explain take the flags for event files", () => {
  const outputOf = (command) => eqlc([command, "-q", oddQuery, "odd.json", ...flags], { cwd }).stdout;
  assert.is(parseLines(outputOf("run")).length, 1);
  assert.is(JSON.parse(outputOf("search")).hits.total.value, 1);
  assert.match(outputOf("explain"), "2026-04-03T10:00");
});

test("bench, test and serve take them too", async () => {
  assert.is(JSON.parse(eqlc(["bench", "-q", oddQuery, "odd.json", "--json", ...flags], { cwd }).stdout).matches, 1);
  const cases = [{ name: "odd", events: join(cwd, "odd.json"), matches: [1] }];
  const rules = folderWith({ "r.eql": oddQuery, "r.test.yaml": JSON.stringify({ cases }) });
  assert.match(eqlc(["test", rules, ...flags]).stdout, "1 passed, 0 failed");
  const server = start(process.execPath, [bin, "serve", "odd.json", "--port", "0", ...flags], { cwd });
  const [url] = await until(() => /http\S+/.exec(server.err), "the server");
  const response = await fetch(`${url}/odd/_eql/search`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query: oddQuery }),
  });
  const { hits } = await response.json();
  server.kill();
  assert.is(hits.total.value, 1);
});

test("a folder of event logs is told how to convert them", () => {
  assert.match(eqlc(["run", "a.eql", "evtx"], { cwd }).stderr, "evtx_dump");
});

test.run();
