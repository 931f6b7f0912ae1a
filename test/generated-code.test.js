import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load, readRules } from "eqlc";
import eqlcPlugin from "eqlc/plugin";
import { generatedExamples } from "../scripts/generated-examples.js";
import { asRules, spaced } from "./support/arbitraries.js";
import { eqlc, folderWith } from "./support/cli.js";
import { detect, loadWith, seeded } from "./support/run.js";

const padding = Array.from({ length: 12 }, (_, n) => `any where padding == ${n}`);

test("the modules under examples/generated are current; npm run docs writes them", async () => {
  const examples = await generatedExamples();
  assert.is(examples.length, 3);
  for (const [path, code] of examples) assert.is(readFileSync(path, "utf8").replaceAll("\r\n", "\n"), code, path);
});

for (const format of ["esm", "cjs", "iife"]) {
  test(`each rule stands below its text, and before the runtime, in ${format}`, async () => {
    const rules = ["first", "same"].map((id) => ({
      id,
      file: `/some/where/${id}.eql`,
      query: 'any where\n  name == "x"',
    }));
    const lines = (await compile(rules, { format })).code.split("\n").map((line) => line.trim());
    const start = lines.indexOf("// first.eql, rule first");
    assert.equal(lines.slice(start + 1, start + 4), [
      "// | any where",
      '// |   name == "x"',
      "function matchesFirst(reader) {",
    ]);
    const shared = lines.indexOf("// This rule is the same as matchesFirst, above.");
    assert.ok(start < shared && shared < lines.findIndex((line) => line.startsWith("// runtime/")));
  });
}

test("a rule's text cannot leave its comment, or speak to a tool", async () => {
  const nasty = "\u2028throw 1;\u202e</script><!-- //# sourceMappingURL=x @license \0";
  const rule = { id: `a\nthrow 1;${nasty}`, name: "//!end", query: `any where true /* \n//!end\r${nasty} */` };
  const { code } = await compile(rule);
  assert.not.match(code, /[\u2028\u202e\0]|<\/script|^\s*throw 1|^\/\/.*(?:<!--|# sourceMappingURL|@license)/m);
  assert.ok((await load(rule)).matches({}));
});

test("tests of the usual values are written as one would write them", async () => {
  for (const [condition, alone, inPack = alone] of [
    ['startsWith(path, "/a")', 'pathValue.startsWith("/a")'],
    ['endsWith(path, "/a")', 'pathValue.endsWith("/a")'],
    ['stringContains(path, "/a")', 'pathValue.includes("/a")'],
    ['startsWith~(path, "Ab")', "/^ab/iu", 'foldText(pathValue).startsWith("ab")'],
    ['endsWith~(path, "Ab")', "/ab$/iu", 'foldText(pathValue).endsWith("ab")'],
    ['stringContains~(path, "Ab")', "/ab/iu", 'foldText(pathValue).includes("ab")'],
    ["startsWith(path, user.home)", "pathValue.startsWith(userHome)"],
    ["path == null", "return pathValue === null"],
    ["path != null and size > 1", "if (pathValue === null) return false"],
    ["length(path) > 9", "pathValue.length > 9"],
    ["file.size * 8 <= net.rate", "fileSize * 8 <= netRate"],
  ]) {
    assert.match((await compile(`any where ${condition}`)).code, alone);
    assert.match((await compile([`any where ${condition}`, ...padding])).code, inPack);
  }
});

test("a list has the name of the field that is tested against it, though another field has the same", async () => {
  const rules = ["file.name", "dll.name"].map((field) => `any where ${field} : ("a*", "b*")`);
  const { code } = await compile([...rules, ...padding]);
  assert.match(code, "anyListed(fileName, fileNameList)");
  assert.match(code, "anyListed(dllName, dllNameList)");
});

test("arithmetic that is written out gives what the general code gives", async () => {
  const term = fc.constantFrom("a", "b", "length(a)", "0", "2", "-3", "2.5", "0.5", "2147483647", "1e300");
  const operator = fc.constantFrom("+", "-", "*", "/", "%");
  const sum = fc.oneof(
    term,
    spaced("(", term, operator, term, ")"),
    spaced("(", term, operator, term, operator, term, ")"),
  );
  const comparison = spaced("any where", sum, fc.constantFrom("==", "<", ">=", "!="), sum);
  const rules = asRules(fc.sample(comparison, seeded(300)));
  const values = [0, 1, -7, 2.5, 0.25, 2 ** 31 - 1, -(2 ** 31), 2 ** 53, 1e308, NaN, 3n, "3", "", null, [1, 5]];
  const events = values.flatMap((a) => values.map((b) => ({ a, b })));
  const found = async (switches) =>
    detect(await loadWith(rules, {}, switches), events).map(
      ({ rule, events: [event] }) => `${rule} ${events.indexOf(event)}`,
    );
  assert.equal(await found({}), await found({ shortcuts: false }));
});

test("a list of many parts finds what its parts find one by one, in texts of any length", async () => {
  const letters = fc.constantFrom(..."abAB-\rkK\u212a\u00e9\u00c9", "\u{10400}", "\u{10428}");
  const text = (maxLength) => fc.string({ unit: letters, minLength: 1, maxLength, size: "max" });
  const pattern = fc
    .array(text(4), { minLength: 1, maxLength: 2 })
    .map((parts) => JSON.stringify(`*${parts.join("*")}*`));
  const list = fc.array(pattern, { minLength: 4, maxLength: 7 }).map((patterns) => `(${patterns.join(", ")})`);
  const rules = asRules(fc.sample(spaced("any where a", fc.constantFrom(":", "like"), list), seeded(40)));
  const texts = fc.sample(text(12), seeded(600));
  const events = texts.map((a, index) => ({ a: index % 20 === 0 ? a.padStart(1100, "x") : a }));
  const found = (module) => detect(module, events).map(({ rule, events: [{ a }] }) => `${rule} ${a}`);
  const expected = found(await loadWith(rules, {}, { shortcuts: false }));
  assert.ok(expected.length > 1000 && expected.length < 20_000);
  assert.equal(found(await load(rules)), expected);
});

test("a long table of rules has the same members as a short one", async () => {
  const rules = Array.from({ length: 101 }, (_, n) => ({
    id: `r${n}`,
    query: n % 2 ? `any where a == ${n}` : `sequence by k [any where a == ${n}] [any where true]`,
    ...(n % 3 === 1 && { severity: "low" }),
    ...(n % 5 === 4 && { techniques: ["T1059"] }),
  }));
  const [long, short] = [await load(rules), await load(rules.slice(0, 100))];
  assert.equal(long.rules.slice(0, 100), short.rules);
  assert.equal(
    [long.rules[1].severity, long.rules[4].techniques, "severity" in long.rules[0]],
    ["low", ["T1059"], false],
  );
});

test("a pack reads the usual timestamp as a lone rule does", async () => {
  const rule = "sequence [any where false] [any where false]";
  const modules = [await load(rule), await load([rule, ...padding])];
  const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  const property = fc.property(dates, fc.nat(40), fc.constantFrom(..."0369:/ Z"), (date, place, character) => {
    const time = [...date.toISOString()].map((own, index) => (index === place ? character : own)).join("");
    const [alone, inPack] = modules.map((module) => {
      const detector = module.createDetector({ onMatch() {} });
      detector.push({ "@timestamp": time });
      return [detector.stats().untimed, /"ms":[^,]*,"ns":\d+,"source"/.exec(detector.snapshot())?.[0]];
    });
    assert.equal(inPack, alone, time);
  });
  fc.assert(property, seeded(3000));
});

test("every form of an ISO time has its value, whatever timestamp came before", async () => {
  const detector = (await load("sequence [any where false] [any where false]")).createDetector({ onMatch() {} });
  const clockAfter = (time) => {
    detector.end();
    detector.push({ "@timestamp": time });
    const [, ms, ns] = /"ms":([^,]*),"ns":(\d+),"source"/.exec(detector.snapshot()) ?? [];
    return ms && `${new Date(+ms).toISOString()} ${ns}`;
  };
  for (const [time, expected] of [
    ["2024-02", "2024-02-01T00:00:00.000Z 0"],
    ["2024-02-29T", "2024-02-29T00:00:00.000Z 0"],
    ["2024-02-29T10+05:30", "2024-02-29T04:30:00.000Z 0"],
    ["2024-02-29 10:20 -0130", "2024-02-29T11:50:00.000Z 0"],
    ["2024-02-29T10:20:30-01", "2024-02-29T11:20:30.000Z 0"],
    ["2024-02-29T10:20:30,1234567899 UTC", "2024-02-29T10:20:30.123Z 456789"],
    ["2024-02-30T10:20:30Z", undefined],
    ["2024-02-29T10:20:30,1234567899 UTC", "2024-02-29T10:20:30.123Z 456789"],
  ]) {
    assert.equal([clockAfter(time), clockAfter(time)], [expected, expected], time);
  }
  const reused = new Date(0);
  clockAfter(reused);
  reused.setTime(1);
  assert.is(clockAfter(reused), "1970-01-01T00:00:00.001Z 0");
});

test("events with ever new keys are read rightly, and leave nothing behind", async () => {
  const module = await load(['any where a.b == "x"', ...padding]);
  const events = Array.from({ length: 3000 }, (_, n) => ({
    [`k${n}`]: 1,
    ".": 1,
    ...(n % 2 ? { a: { [n]: 1, b: "x" } } : { "a.c": "x" }),
  }));
  assert.is(detect(module, [...events, { late: 1, "a.b": "x" }]).length, 1501);
});

const twoLines = 'any where name == "x"\n  and endsWith(path, "needle")';

function placeOf(code, map, text) {
  const lines = code.split("\n");
  const line = lines.findIndex((written) => written.includes(text));
  const { originalSource, originalLine, originalColumn } = new SourceMap(JSON.parse(map)).findEntry(
    line,
    lines[line].indexOf(text),
  );
  return `${originalSource.split("/").at(-1)}:${originalLine + 1}:${originalColumn + 1}`;
}

test("a source map leads from a test back to its place in the rule's file", async () => {
  const folder = folderWith({
    "a.eql": twoLines,
    "b.toml": `[rule]\nname = "b"\nquery = '''\n${twoLines.replace("needle", "pin")}'''`,
  });
  const rules = await readRules([folder]);
  for (const options of [{}, { minify: true }, { format: "cjs" }]) {
    const { code, map } = await compile(rules, { ...options, sourcemap: true });
    assert.is(placeOf(code, map, '.endsWith("needle")'), "a.eql:2:7");
    assert.is(placeOf(code, map, '.endsWith("pin")'), "b.toml:5:7");
    assert.ok(JSON.parse(map).sourcesContent.includes(twoLines));
    assert.is(code, (await compile(rules, options)).code);
  }
});

test("--sourcemap writes a map beside the module, which names the rule relative to itself", () => {
  const cwd = folderWith({ "rules/a.eql": twoLines, "out/.keep": "" });
  for (const outfile of ["out/a.mjs", "out/a.ts"]) {
    assert.is(eqlc(["rules", "-o", outfile, "--sourcemap"], { cwd }).status, 0);
    const [code, map] = [outfile, `${outfile}.map`].map((name) => readFileSync(join(cwd, name), "utf8"));
    assert.ok(code.endsWith(`//# sourceMappingURL=${outfile.slice(4)}.map\n`));
    assert.ok(JSON.parse(map).sources.includes("../rules/a.eql"));
    assert.is(placeOf(code, map, '.endsWith("needle")'), "a.eql:2:7");
  }
});

test("the plugin hands its map on", async () => {
  const cwd = folderWith({ "a.eql": twoLines, "app.js": 'export * from "./a.eql";' });
  const options = { absWorkingDir: cwd, entryPoints: ["app.js"], outfile: "out.js", bundle: true, format: "esm" };
  const { outputFiles } = await build({
    ...options,
    sourcemap: "external",
    write: false,
    plugins: [eqlcPlugin.esbuild()],
  });
  assert.is(placeOf(outputFiles[1].text, outputFiles[0].text, '.endsWith("needle")'), "a.eql:2:7");
});

test.run();
