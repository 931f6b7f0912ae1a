import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as vite from "vite";
import eqlcPlugin from "eqlc/plugin";
import { bin, eqlc, folderWith, root, start, until } from "./support/cli.js";
import { longTest } from "./support/length.js";

const bundlers = {
  async esbuild(entry, options) {
    const { outputFiles } = await esbuild.build({
      entryPoints: [entry],
      bundle: true,
      format: "esm",
      write: false,
      logLevel: "silent",
      plugins: [eqlcPlugin.esbuild(options)],
    });
    return outputFiles[0].text;
  },
  async rollup(entry, options) {
    return (await (await rollup({ input: entry, plugins: [eqlcPlugin.rollup(options)] })).generate({ format: "es" }))
      .output[0].code;
  },
  async vite(entry, options) {
    const build = { lib: { entry, formats: ["es"] }, write: false, minify: false };
    return (await vite.build({ configFile: false, logLevel: "silent", plugins: [eqlcPlugin.vite(options)], build }))[0]
      .output[0].code;
  },
};

const main = 'import * as one from "./one.eql"; import * as two from "./two.eql"; export { one, two };';

for (const [name, bundle] of Object.entries(bundlers)) {
  test(`${name} bundles rules, which share their runtime`, async () => {
    const folder = folderWith({
      "main.js": main,
      "one.eql": 'a where x : "P"',
      "two.eql": 'sequence [a where x : "p"] [b where true]',
    });
    const code = await bundle(join(folder, "main.js"), { categoryField: "kind" });
    assert.is(code.match(/function fitsRegExp/g).length, 1);
    assert.not.match(code, "parseIpv6");
    writeFileSync(join(folder, "out.mjs"), code);
    const { one, two } = await import(pathToFileURL(join(folder, "out.mjs")));
    assert.equal([one.matches({ kind: "a", x: "p" }), one.rules[0].id, two.rules[0].kind], [true, "one", "sequence"]);
  });

  test(`${name} reports an error at the rule's line`, async () => {
    const folder = folderWith({ "main.js": main, "one.eql": "any where true", "two.eql": "any where\n\n  x = 1" });
    const failure = await bundle(join(folder, "main.js")).catch((error) => error.errors?.[0] ?? error);
    const { file, line, column } = failure.location ?? failure.loc;
    assert.equal([file.endsWith("two.eql"), line, column], [true, 3, 4]);
    assert.match(failure.text ?? failure.message, "Write ==");
  });
}

longTest("eqlc/client gives rule files their types", () => {
  const folder = folderWith({
    "main.ts":
      'import * as rule from "./r.eql";\nexport const fine: boolean = rule.matches({});\nexport const wrong: number = rule.rules[0].id;',
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/eqlc"), "junction");
  const options = {
    strict: true,
    noEmit: true,
    types: ["eqlc/client"],
    configFilePath: join(folder, "tsconfig.json"),
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([join(folder, "main.ts")], options));
  assert.equal(
    diagnostics.map(({ messageText }) => messageText),
    ["Type 'string' is not assignable to type 'number'."],
  );
});

test("the same rules give the same bytes anywhere, with no path in them", () => {
  const outputs = ["rules", "else/where"].map((path) => {
    const cwd = folderWith();
    cpSync(join(root, "examples/rules"), join(cwd, path), { recursive: true });
    const { stdout } = eqlc([join(cwd, path)], { cwd });
    for (const local of [cwd, root, "dist/"]) assert.not.match(stdout, local);
    return stdout;
  });
  assert.ok(outputs[0].length > 0 && outputs[0] === outputs[1]);
});

test("--watch rebuilds, and outlives a bad rule", async () => {
  const cwd = folderWith({ "rules/a.eql": 'any where x == "first"' });
  const child = start(process.execPath, [bin, "rules", "-o", "rules/pack.js", "--watch"], { cwd });
  const output = () => readFileSync(join(cwd, "rules/pack.js"), "utf8");
  await until(() => child.err.includes("Watching"), "the first build");
  writeFileSync(join(cwd, "rules/a.eql"), "any where x = 1");
  await until(() => child.err.includes("single-equals"), "the error");
  assert.match(output(), '"first"');
  writeFileSync(join(cwd, "rules/a.eql"), 'any where x == "second"');
  writeFileSync(join(cwd, "rules/b.eql"), 'any where x == "added"');
  await until(() => /"second"/.test(output()) && /"added"/.test(output()), "the rebuild");
  child.kill();
});

test.run();
