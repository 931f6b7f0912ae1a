import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, readRules } from "eqlc";
import { eqlc, folderWith } from "./support/cli.js";
import { diagnosticsOf } from "./support/run.js";

const toml = (id, query, more = "") =>
  `[rule]\nrule_id = "${id}"\nname = "Rule ${id}"\n${more}query = '''\n${query}\n'''\n`;
const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" }).trim();

for (const [type, outfile, declarations] of [
  ["module", "r.js", "r.d.ts"],
  ["commonjs", "r.js", "r.d.ts"],
  ["module", "r.cjs", "r.d.cts"],
  ["commonjs", "r.mjs", "r.d.mts"],
]) {
  test(`-o ${outfile} in a package of type ${type} can be imported`, () => {
    const cwd = folderWith({ "package.json": JSON.stringify({ type }), "r.eql": "any where a == 1" });
    assert.is(eqlc(["r.eql", "-o", `out/${outfile}`], { cwd }).status, 0);
    assert.equal(readdirSync(join(cwd, "out")).sort(), [declarations, outfile].sort());
    const script = `import { matches, rules } from "./out/${outfile}"; console.log(rules[0].id, matches({ a: 1 }), matches({}))`;
    assert.is(node(cwd, "--input-type=module", "-e", script), "r true false");
  });
}

test("all bad rules are reported at their place in their file, and the old output stays", () => {
  const cwd = folderWith({
    "out.js": "old",
    "rules/a.eql": "any where\r\n\ta = 1",
    "rules/b.toml": toml("b", "any where\n  nope(a) and nada(b)"),
    "rules/c.toml": '[rule]\ndescription = "query = \'x\'"\nquery = "any where a == \\"\\u00e9\\" AND b"',
    "rules/d.toml": "[rule]\nquery = = 1",
    "rules/good.eql": "any where true",
  });
  const { status, stdout, stderr } = eqlc(["rules", "-o", "out.js"], { cwd });
  assert.equal([status, stdout, readFileSync(join(cwd, "out.js"), "utf8")], [1, "", "old"]);
  assert.equal(stderr.match(/\w\.\w+:\d+:\d+/g).sort(), [
    "a.eql:2:4",
    "b.toml:6:15",
    "b.toml:6:3",
    "c.toml:3:36",
    "d.toml:2:9",
  ]);
  assert.match(stderr, "    6 │   nope(a) and nada(b)\n      ╵   ~~~~\n");
  assert.not.match(stderr, /^\s+at /m);
  assert.is(eqlc(["check", "rules"], { cwd }).status, 1);
  assert.match(eqlc(["rules", "-o", "out.js", "--skip-invalid"], { cwd }).stderr, "out.js: 1 rule,");
});

test("rule files give ids, names and categories, and other languages are counted", async () => {
  const cwd = folderWith({
    "deep/er/plain.eql": "any where true",
    "t.toml": toml("t", "start where true", 'severity = "low"\nevent_category_override = "event.type"\n'),
    "copy.toml": toml("t", "start where true", 'severity = "low"\nevent_category_override = "event.type"\n'),
    "kql.toml": toml("k", "a:b", 'language = "kuery"\n'),
    "settings.toml": "[tool]\nx = 1",
    "notes.md": "no rule",
  });
  assert.equal((await compile(await readRules([cwd]))).rules, [
    { id: "t", name: "Rule t", kind: "event", keyNames: [], severity: "low" },
    { id: "deep/er/plain", name: "deep/er/plain", kind: "event", keyNames: [] },
  ]);
  const { stdout, stderr } = eqlc(["run", "."], { cwd, input: '{"event":{"type":"start"}}' });
  assert.match(stderr, "Passed over 1 rule in other languages");
  assert.match(stdout, '"rule":"t"');
});

test("one id for two queries names both files", async () => {
  const cwd = folderWith({ "a.toml": toml("x", "a where true"), "b.toml": toml("x", "b where true") });
  const [{ code, file, message }] = await diagnosticsOf(readRules([cwd]));
  assert.equal([code, file, message.includes("a.toml")], ["duplicate-id", join(cwd, "b.toml"), true]);
});

test("a rule's settings that cannot be applied are warned of", async () => {
  const sources = await readRules([folderWith({ "a.toml": toml("x", "a where true", 'tiebreaker_field = "n"\n') })]);
  assert.equal(
    (await compile(sources)).warnings.map(({ code }) => code),
    ["setting-not-applied"],
  );
  assert.equal((await compile(sources, { tiebreakerField: "n" })).warnings, []);
});

test("a wrong call exits with 2", () => {
  const cwd = folderWith({ "r.eql": "any where true", "m.js": "" });
  for (const args of [
    [],
    ["--nope"],
    ["chekc", "r.eql"],
    ["r.eql", "-o", "r.eql"],
    ["r.eql", "-o", "r.mjs", "--format", "cjs"],
    ["run"],
    ["run", "m.js", "--category-field", "x"],
  ]) {
    assert.is(eqlc(args, { cwd }).status, 2, `${args}`);
  }
});

test("a rule's text cannot drive the terminal", () => {
  assert.not.match(eqlc(["check", "-q", 'any where "\x1b[2J" \x1b'], {}).stderr, "\x1b");
});

test.run();
