import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import { rollup, watch } from "rollup";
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
      "two.eql": 'sequence with maxspan=1m [a where x : "p"] [b where true]',
    });
    const code = await bundle(join(folder, "main.js"), { categoryField: "kind" });
    assert.is(code.match(/function fitsRegExp/g).length, 1);
    assert.not.match(code, "parseIpv6");
    writeFileSync(join(folder, "out.mjs"), code);
    const { one, two } = await import(pathToFileURL(join(folder, "out.mjs")));
    assert.equal([one.matches({ kind: "a", x: "p" }), one.rules[0].id, two.rules[0].kind], [true, "one", "sequence"]);
  });

  test(`${name} bundles a folder as one pack`, async () => {
    const folder = folderWith({
      "src/main.js": 'export * from "eqlc:../rules";',
      ...Object.fromEntries(
        Array.from({ length: 12 }, (_, rule) => [`rules/deep/r${rule}.eql`, `any where x == "v${rule}"`]),
      ),
    });
    const code = await bundle(join(folder, "src/main.js"));
    assert.match(code, "function ruleIndex");
    writeFileSync(join(folder, "out.mjs"), code);
    const pack = await import(pathToFileURL(join(folder, "out.mjs")));
    assert.equal([pack.rules.length, pack.rules[0].id, pack.matches({ x: "v7" })], [12, "deep/r0", true]);
  });

  test(`${name} fails on a slip with denyWarnings`, async () => {
    const folder = folderWith({
      "main.js": 'export * from "eqlc:./rules";',
      "rules/a.eql": "process where\n process.nmae == null",
    });
    const failure = await bundle(join(folder, "main.js"), { denyWarnings: true }).catch(
      (error) => error.errors?.[0] ?? error,
    );
    assert.is((failure.location ?? failure.loc).line, 2);
    assert.match(failure.text ?? failure.message, "Did you mean process.name?");
  });

  test(`${name} reports an error at the rule's line`, async () => {
    const folder = folderWith({ "main.js": main, "one.eql": "any where true", "two.eql": "any where\n\n  x = 1" });
    const failure = await bundle(join(folder, "main.js")).catch((error) => error.errors?.[0] ?? error);
    const { file, line, column } = failure.location ?? failure.loc;
    assert.equal([file.endsWith("two.eql"), line, column], [true, 3, 4]);
    assert.match(failure.text ?? failure.message, "Write ==");
  });
}

/** Each starts to watch. One that writes no file gives a function to `read` its rules. */
const watchers = {
  async esbuild(entry, outfile) {
    const options = { entryPoints: [entry], outfile, bundle: true, format: "esm", logLevel: "silent" };
    const context = await esbuild.context({ ...options, plugins: [eqlcPlugin.esbuild()] });
    await context.watch();
    return { close: () => context.dispose() };
  },
  rollup: (input, file) => watch({ input, output: { file }, plugins: [eqlcPlugin.rollup()] }),
  vite(entry, outfile) {
    const build = { lib: { entry, formats: ["es"], fileName: () => "out.js" }, outDir: dirname(outfile), watch: {} };
    return vite.build({ configFile: false, logLevel: "silent", plugins: [eqlcPlugin.vite()], build });
  },
  async "vite's server"(entry) {
    const settings = { root: dirname(entry), server: { middlewareMode: true, ws: false }, logLevel: "silent" };
    const server = await vite.createServer({ ...settings, configFile: false, plugins: [eqlcPlugin.vite()] });
    return { close: () => server.close(), read: async () => JSON.stringify((await server.ssrLoadModule(entry)).rules) };
  },
};

for (const [name, startWatching] of Object.entries(watchers)) {
  longTest(`${name} follows rules that are added to a folder, changed and removed`, async () => {
    const folder = folderWith({
      "main.js": 'export * from "eqlc:./rules";',
      "rules/sub/first.eql": "any where a == 1",
    });
    const outfile = join(folder, "out/out.js");
    const watcher = await startWatching(join(folder, "main.js"), outfile);
    const { read = () => (existsSync(outfile) ? readFileSync(outfile, "utf8") : "") } = watcher;
    const untilCode = async (holds, what) => {
      await until(async () => holds(await read()), what, 20);
      // A watcher is set again after its build.
      await sleep(500);
    };
    try {
      await untilCode((code) => code.includes("sub/first"), "the first build");
      writeFileSync(join(folder, "rules/sub/second.eql"), "any where a == 2");
      await untilCode((code) => code.includes("sub/second"), "the added rule");
      writeFileSync(join(folder, "rules/sub/second.eql"), "// @name Renamed\nany where a == 2");
      await untilCode((code) => code.includes("Renamed"), "the changed rule");
      rmSync(join(folder, "rules/sub/first.eql"));
      await untilCode((code) => code.includes("Renamed") && !code.includes("sub/first"), "the removal");
    } finally {
      await watcher.close();
    }
  });
}

longTest("eqlc/client gives rule files their types", () => {
  const folder = folderWith({
    "main.ts":
      'import * as rule from "./r.eql";\nexport const fine: boolean = rule.matches({});\nimport * as pack from "eqlc:./rules";\nexport const wrong: number = pack.rules[0].id;',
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
