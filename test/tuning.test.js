// Kibana's filters and exception lists, and a rule's metadata.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load, readRules } from "eqlc";
import { eqlc, folderWith, ndjson, parseLines } from "./support/cli.js";
import { detect, idsOf, numbered, watch } from "./support/run.js";

const events = numbered([
  { name: "a.exe", port: 80, host: { os: { type: "windows" } } },
  { name: "A.exe", port: 443, host: { os: { name: "Linux" } } },
  { name: "not-a.exe", ip: "10.1.2.3", message: "An Update ran" },
  {
    name: "C:\\x*",
    signers: [
      { name: "us", trusted: false },
      { name: "them", trusted: true },
    ],
  },
  { signers: { name: "us", trusted: true } },
]);

async function keptBy(tuning, options) {
  const source = { id: "r", query: "any where true", ...tuning };
  assert.equal((await compile(source)).warnings, []);
  return detect(await load(source), events, options).flatMap(idsOf);
}

const phrase = (field, value, meta = {}) => ({ meta, query: { match_phrase: { [field]: value } }, $state: {} });
const combined = (relation, params, meta = {}) => ({
  meta: { type: "combined", relation, params, ...meta },
  query: {},
});

for (const [name, filters, kept] of [
  ["a phrase is exact", [phrase("name", "a.exe")], [1]],
  ["a phrase finds words in a field that ECS has as text", [phrase("message", { query: "update ran" })], [3]],
  ["a negated filter passes events that lack the field", [phrase("name", "a.exe", { negate: true })], [2, 3, 4, 5]],
  ["a disabled filter does nothing", [phrase("name", "a.exe", { disabled: true })], [1, 2, 3, 4, 5]],
  [
    "filters must all hold",
    [{ query: { exists: { field: "port" } } }, { query: { range: { port: { gte: 100 } } } }],
    [2],
  ],
  ["older forms are read", [{ meta: {}, match: { port: { query: "80", type: "phrase" } } }], [1]],
  [
    "filters combine",
    [
      combined("OR", [
        phrase("port", 80),
        combined("AND", [phrase("ip", "10.0.0.0/8"), phrase("port", 80, { negate: true })]),
      ]),
    ],
    [1, 3],
  ],
  [
    "a disabled part of an OR matches all",
    [combined("OR", [phrase("port", 80), phrase("port", 1, { disabled: true })], { negate: true })],
    [],
  ],
]) {
  test(name, async () => assert.equal(await keptBy({ filters }), kept));
}

const entry = (field, type, value, operator = "included") => ({ field, type, operator, value });
const item = (entries, more = {}) => ({ entries, ...more });
const listOf = (...items) => ({ exceptionLists: [{ id: "ours", items }] });
const signedByUs = (operator) => ({
  field: "signers",
  type: "nested",
  entries: [entry("name", "match", "us"), entry("trusted", "match", "true", operator)],
});

for (const [name, items, kept] of [
  ["match is exact", [item([entry("name", "match", "a.exe")])], [2, 3, 4, 5]],
  ["caseless ignores case", [item([entry("name.caseless", "match", "A.EXE")])], [3, 4, 5]],
  [
    "entries must all hold, and any item may",
    [
      item([entry("name", "match_any", ["a.exe", "A.exe"]), entry("port", "match", "443")]),
      item([entry("ip", "exists")]),
    ],
    [1, 4, 5],
  ],
  ["excluded holds for a missing field", [item([entry("port", "match", "80", "excluded")])], [1]],
  [
    "wildcards respect case and escapes",
    [item([entry("name", "wildcard", "*a.ex?")]), item([entry("name", "wildcard", "?:\\\\x\\*")])],
    [2, 5],
  ],
  ["nested entries hold in one object", [item([signedByUs("included")])], [1, 2, 3, 4]],
  ["a nested entry can be excluded", [item([signedByUs("excluded")])], [1, 2, 3, 5]],
  ["os_types limit an item", [item([entry("name", "exists")], { os_types: ["linux", "windows"] })], [3, 4, 5]],
]) {
  test(name, async () => assert.equal(await keptBy(listOf(...items)), kept));
}

test("an exception expires by the detector's clock, not the event's", async () => {
  const tuning = listOf(item([entry("name", "exists")], { expire_time: "2030-01-01T00:00:00.000Z" }));
  assert.equal(await keptBy(tuning, { now: () => Date.UTC(2029, 11, 31) }), [5]);
  assert.equal(await keptBy(tuning, { now: () => Date.UTC(2030, 0, 2) }), [1, 2, 3, 4, 5]);
});

test("an exception holds for every stage, and for no other rule", async () => {
  const query = "sequence with maxspan=1m [any where true] [any where true]";
  const module = await load([
    { id: "tuned", query, ...listOf(item([entry("port", "exists")]), item([entry("signers", "exists")])) },
    { id: "plain", query },
  ]);
  assert.equal(
    detect(module, events).map(({ rule }) => rule),
    ["plain", "plain", "plain", "plain"],
  );
});

test("what cannot be applied is named, and excuses nothing", async () => {
  const source = {
    id: "r",
    query: "any where true",
    filters: [{ meta: { alias: "odd" }, query: { query_string: { query: "a" } } }],
    exceptionLists: [
      { id: "absent" },
      {
        id: "ours",
        items: [
          item([{ field: "ip", type: "list", list: { id: "scanners" } }], { name: "scans" }),
          item([]),
          item([entry("name", "exists")], { expire_time: "soon" }),
        ],
      },
    ],
  };
  const messages = (await compile(source)).warnings.map(({ message }) => message);
  [
    /filter "odd".*query_string/,
    /list absent was not given/,
    /"scans".*value list \[scanners\]/,
    /exception 2 .*entries/,
    /exception 3 .*soon/,
  ].forEach((pattern, index) => assert.match(messages[index], pattern));
  assert.is(detect(await load(source), events).length, 5);
});

const exported = {
  rule_id: "r",
  name: "R",
  type: "eql",
  query: "any where port > 0",
  exceptions_list: [{ id: "9", list_id: "ours" }],
};
const lists = [
  { list_id: "ours", type: "detection" },
  { list_id: "ours", item_id: "1", name: "Plain web", entries: [entry("port", "match", "80")] },
];
const toml = `[rule]
rule_id = "r"
query = "any where port > 0"
[[rule.exceptions_list]]
list_id = "ours"
[[rule.filters]]
query.exists.field = "name"
[rule.alert_suppression]
group_by = ["name"]
`;

test("lists come from the export, from the rules' folder, or from --exceptions", () => {
  const cwd = folderWith({
    "whole.ndjson": ndjson([exported, ...lists, { exported_count: 3 }]),
    "both/rule.ndjson": ndjson([exported]),
    "both/lists.ndjson": ndjson(lists),
    "r.toml": toml,
    "r.eql": "// @exceptions ours\nany where port > 0",
    "e.ndjson": ndjson(events),
  });
  const running = (...args) => eqlc(["run", ...args, "e.ndjson"], { cwd });
  const apart = ["--exceptions", "both/lists.ndjson"];
  for (const args of [["whole.ndjson"], ["both"], ["r.toml", ...apart], ["r.eql", ...apart]])
    assert.equal(parseLines(running(...args).stdout).flatMap(idsOf), [2], args[0]);
  assert.match(running("r.toml").stderr, /alert suppression is not applied[^]*list ours was not given/);
  assert.match(running("-q", "any where true", ...apart).stderr, "No rule names the exception list ours");
  assert.match(running("r.eql", "--exceptions", "e.ndjson").stderr, "No exception lists found");
  assert.match(
    eqlc(["explain", "whole.ndjson", "e.ndjson"], { cwd }).stdout,
    /removed by the exception "Plain web" of the list ours +port = 80/,
  );
});

test("a list of another namespace excuses nothing, and a twin with other tuning is named", () => {
  const rule = { ...exported, exceptions_list: [{ list_id: "ours", namespace_type: "single" }] };
  const cwd = folderWith({
    "r.ndjson": ndjson([rule, ...lists.map((record) => ({ ...record, namespace_type: "agnostic" }))]),
    "twin.ndjson": ndjson([{ ...exported, exceptions_list: [] }]),
    "e.ndjson": ndjson(events),
  });
  const { stdout, stderr } = eqlc(["run", "r.ndjson", "twin.ndjson", "e.ndjson"], { cwd });
  assert.equal(parseLines(stdout).flatMap(idsOf), [1, 2]);
  assert.match(stderr, /duplicate-tuning[^]*exceptions-not-given/);
});

test("a bare query may open with metadata", async () => {
  const [{ id, name, severity }] = (await compile("// @id 7\n// @severity low\nany where true")).rules;
  assert.equal([id, name, severity], ["7", "7", "low"]);
});

test("metadata comes from a file's first comments, and from a rule's threats", async () => {
  const technique = { id: "T1059", subtechnique: [{ id: "T1059.001" }] };
  const folder = folderWith({
    "a.eql":
      "\ufeff// A note\r\n// @id x1\r\n// @name Odd: name\r\n// @severity High\r\n// @technique T1059.001, t1027\r\n// @author us\r\nany where true // @name no",
    "b.json": JSON.stringify({
      ...exported,
      exceptions_list: [],
      threat: [{ technique: [technique] }, { technique: [{ id: "T1059" }] }],
    }),
    "c.toml": '[rule]\nquery = "any where true"\n[[threat]]\n[[threat.technique]]\nid = "T1003"',
    "d.eql": "// @severity grave\n// @tecnique T1059\nany where true",
  });
  const { rules, warnings } = await compile(await readRules([folder]));
  assert.equal(
    rules.map(({ id, name, severity, techniques }) => [id, name, severity, techniques]),
    [
      ["x1", "Odd: name", "high", ["T1059.001", "T1027"]],
      ["r", "R", undefined, ["T1059", "T1059.001"]],
      ["c", "c", undefined, ["T1003"]],
      ["d", "d", undefined, undefined],
    ],
  );
  assert.equal(
    warnings.map(({ code, line }) => `${line} ${code}`),
    ["1 invalid-metadata", "2 invalid-metadata"],
  );
});

test("changing metadata or exceptions keeps a rule's saved state", async () => {
  const query = "sequence with maxspan=1m [any where port == 80] [any where port == 443]";
  const folder = folderWith({
    "old/r.eql": `// @name Old\n${query}`,
    "new/r.eql": `// @name New\n// @severity low\n// @technique T1003\n// @exceptions ours\n${query}`,
    "new/l.ndjson": ndjson(lists),
  });
  const before = watch(await load(await readRules([join(folder, "old")])));
  before.detector.push(events[0]);
  const { detector, found } = watch(await load(await readRules([join(folder, "new")])), {
    state: before.detector.snapshot(),
  });
  detector.push(events[1]);
  assert.equal([found, detector.discardedRules], [[[1, 2]], []]);
});

test.run();
