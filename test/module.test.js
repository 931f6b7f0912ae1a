import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { transform } from "esbuild";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load, readRules } from "eqlc";
import { generateWith } from "../dist/bench/switches.js";
import { bundleTypeScript } from "../dist/compiler/bundle/index.js";
import { evaluate } from "../dist/compiler/evaluate/index.js";
import { cases } from "./support/cases.js";
import { folderWith, parseLines, root } from "./support/cli.js";
import { isLong } from "./support/length.js";
import { detect, numbered, watch } from "./support/run.js";

const exampleRules = await readRules([join(root, "examples/rules")]);
const exampleEvents = parseLines(readFileSync(join(root, "examples/events.ndjson"), "utf8"));
const outline = (matches) =>
  matches.map(({ rule, events }) => `${rule} ${events.map((event) => event?.event.sequence ?? "!")}`);

test("the examples find what they were written for", async () => {
  const found = outline(detect(await load(exampleRules), exampleEvents));
  assert.equal(new Set(found.map((line) => line.split(" ")[0])).size, exampleRules.length);
  for (const line of [
    "windows/shadow-copies-deleted 8",
    "guessing-then-login 14,15,16,17",
    "linux/survey-of-host 18,20,19",
    "identity/audit-stays-off 25,!",
  ]) {
    assert.equal(
      found.filter((other) => other.startsWith(line.split(" ")[0])),
      [line],
    );
  }
});

test("generated TypeScript and declarations pass under the strictest options, with ES2020 and no host's types", async () => {
  const files = {};
  for (const [options, group] of groupByOptions()) {
    const sources = group.filter(({ error }) => !error).map(({ name, query }) => ({ id: name, query }));
    // The short run checks the pack with no options, and one of its rules alone.
    if (sources.length === 0 || (!isLong && options !== "{}")) continue;
    for (const source of [sources, ...(isLong ? sources : sources.slice(0, 1))]) {
      files[`m${Object.keys(files).length}.ts`] = bundleTypeScript(generateWith(source, JSON.parse(options))).code;
    }
  }
  files["ids.d.ts"] = (await compile(["a", 'b"$&'].map((id) => ({ id, query: "any where true" })))).types;
  files["examples.ts"] = bundleTypeScript(generateWith(exampleRules)).code;
  files["one.d.ts"] = (await compile("any where true")).types;
  files["pack.d.ts"] = (await compile(exampleRules)).types;
  files["use.ts"] = `
    import { matches } from "./one.js";
    import * as pack from "./pack.js";
    export const holds: boolean = matches({});
    pack.createDetector<{ n: number }>({ onMatch: (match) => match.events[0]?.n.toFixed() }).push({ n: 1 });
    // @ts-expect-error A module with state has no matches.
    pack.matches({});
    import { createDetector, type Match, type RuleId } from "./ids.js";
    export const all: Record<RuleId, number> = { a: 1, 'b"$&': 2 };
    createDetector({ onMatch: (match: Match) => all[match.rule].toFixed() });
    // @ts-expect-error There is no such rule.
    createDetector({ onMatch: (match) => match.rule === "c" });`;
  const folder = folderWith(files);
  const options = {
    strict: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noImplicitReturns: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2020,
    lib: ["lib.es2020.d.ts"],
    types: [],
  };
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(folder, name)),
    options,
  );
  const describe = ({ file, start, messageText }) =>
    `${ts.flattenDiagnosticMessageText(messageText, " ")} at ${file?.text.slice(start, start + 80)}`;
  assert.equal([...new Set(ts.getPreEmitDiagnostics(program).map(describe))], []);
});

function groupByOptions() {
  const groups = new Map();
  for (const testCase of cases) {
    const key = JSON.stringify(testCase.options);
    groups.set(key, [...(groups.get(key) ?? []), testCase]);
  }
  return groups;
}

test("TypeScript output runs like the JavaScript", async () => {
  const { code } = bundleTypeScript(generateWith(exampleRules));
  const module = evaluate((await transform(code, { loader: "ts", format: "cjs" })).code);
  assert.equal(detect(module, exampleEvents), detect(await load(exampleRules), exampleEvents));
});

test("a module needs nothing of its host, and no code generation", async () => {
  const { code } = await compile(exampleRules, { format: "iife" });
  const module = runInNewContext(
    `delete this.Intl; delete this.WebAssembly; ${code}; eqlc`,
    {},
    { contextCodeGeneration: { strings: false } },
  );
  assert.is(`${outline(detect(module, exampleEvents))}`, `${outline(detect(await load(exampleRules), exampleEvents))}`);
});

test("a module carries only the pieces that its rules use", async () => {
  const { code } = await compile('any where a == "x"');
  for (const piece of ["foldAt", "automatonRunner", "parseIpv6", "createRuns", "readInstant", "ruleIndex"]) {
    assert.not.match(code, piece);
    assert.match((await compile(exampleRules)).code, piece);
  }
});

test("minified, one rule fits in 3 KB and one sequence in 16 KB", async () => {
  const rule = 'process where process.name : "cmd.exe"';
  const sequence = `sequence by host.id with maxspan=5m [${rule}] [network where true]`;
  for (const [query, limit] of [
    [rule, 3000],
    [sequence, 16_000],
  ]) {
    const { length } = (await compile(query, { minify: true })).code;
    assert.ok(length <= limit, `${length} bytes`);
  }
});

test("a minified script defines only its one global, and keeps working", async () => {
  const { code } = await compile("sequence [any where s == 1] [any where s == 2]", { minify: true, format: "iife" });
  const globals = {};
  runInNewContext(code, globals);
  assert.equal(Object.keys(globals), ["eqlc"]);
  const events = [1, 2].map((s) => ({ s, "@timestamp": s }));
  assert.is(detect(globals.eqlc, events).length, 1);
});

test("a lone rule with state finds a field in every spelling, as a pack does", async () => {
  const throwing = Object.defineProperty({}, "b", { enumerable: true, get: () => assert.unreachable() });
  const foundByPath = {
    "a.b.c": [
      { a: { b: { c: "x" } } },
      { "a.b": { c: "x" } },
      { a: { "b.c": ["y", "x"] } },
      { a: { b: { c: "y" } }, "a.b.c": "x" },
      { a: [null, 1, [{ b: [{ c: "y" }, { c: [["x"]] }] }]] },
    ],
    "a.b": [{ a: { b: "x" } }, { "a.b": "x" }, { a: { b: "y" }, "a.b": ["x"] }, { a: [null, 1, [{ b: [["x"]] }]] }],
    a: [{ a: "x" }, { a: ["y", ["x"]] }],
  };
  const inherited = [{ a: Object.create({ b: { c: "x" } }) }, { a: Object.create({ b: "x" }) }];
  inherited.push(Object.create({ a: "x", "a.b": "x" }), Object.create({ a: { b: "x" } }));
  const missed = [...inherited, { a: "y" }, { a: { b: { c: null } } }, { a: throwing }];
  for (const [path, found] of Object.entries(foundByPath)) {
    const rule = `any where ${path} == "x" | head 99`;
    for (const rules of [rule, [rule, "any where false"]]) {
      const matches = detect(await load(rules), [...missed, ...found]);
      assert.equal(
        matches.map(({ events: [event] }) => found.indexOf(event)),
        [...found.keys()],
      );
    }
  }
});

test("matches is exported only where no rule keeps state", async () => {
  assert.equal(Object.keys(await load(["a where true", "b where true"])).sort(), [
    "createDetector",
    "matches",
    "rules",
  ]);
  assert.equal(Object.keys(await load(["a where true", "b where true | head 1"])).sort(), ["createDetector", "rules"]);
});

test("rules are described", async () => {
  const query = "sequence by a [x where true] by ?b with runs=2 [y where true] by c + 1 until [z where true] by d";
  const { rules } = await load({ id: "i", name: "n", query }, { implicitJoinKeyField: "h" });
  assert.equal(rules, [
    {
      id: "i",
      name: "n",
      kind: "sequence",
      keyNames: [
        ["h", "a", "?b"],
        ["h", "a", "?b"],
        ["h", "a", "c + 1"],
      ],
    },
  ]);
});

test("detectors share no state, even when one pushes into another", async () => {
  const module = await load(["any where s == 1", "sequence by k [any where s == 1] [any where s == 2]"], {});
  const [first, other, last] = numbered([
    { k: 1, s: 1 },
    { k: 2, s: 2 },
    { k: 1, s: 2 },
  ]);
  const inner = watch(module);
  const found = [];
  const outer = module.createDetector({ onMatch: ({ events }) => (found.push(events), inner.detector.push(other)) });
  outer.push(first);
  inner.detector.push(last);
  outer.push(last);
  assert.equal([found, inner.found], [[[first], [first, last]], []]);
  assert.is(found[1][0], first);
});

test.run();
