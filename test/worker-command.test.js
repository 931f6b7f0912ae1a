import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
import { shareOf } from "../dist/cli/worker/membership.js";
import { eqlc, folderWith, root } from "./support/cli.js";
import { longTest } from "./support/length.js";

const sequence = "sequence by a [x where true] [y where true]";

for (const [query, implicitJoinKeyField, wording] of [
  [sequence, undefined, "Build it with --implicit-join-key-field host.id"],
  [sequence, "host.name", "keeps it by host.name"],
  ["any where child of [x where true]", undefined, "keeps state"],
  ["any where true | count", "host.id", "needs all its results in one place"],
]) {
  test(`several partitions are refused: ${wording}`, async () => {
    const cwd = folderWith({ "pack.mjs": (await compile(query, { implicitJoinKeyField })).code });
    const { status, stderr } = eqlc(["worker", "pack.mjs", "--partitions", "2"], { cwd });
    assert.is(status, 2);
    assert.match(stderr, wording);
  });
}

longTest("without the NATS clients, the worker says what to install and the rest works", () => {
  const cwd = folderWith({ "r.eql": "any where true" });
  for (const name of ["dist", "package.json"]) cpSync(join(root, name), join(cwd, name), { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  for (const name of readdirSync(join(root, "node_modules")))
    if (name !== "@nats-io") symlinkSync(join(root, "node_modules", name), join(cwd, "node_modules", name));
  const run = (...args) => spawnSync(process.execPath, ["dist/cli/main.js", ...args], { cwd, encoding: "utf8" });
  assert.is(run("r.eql", "-o", "r.mjs").status, 0);
  assert.match(run("worker", "r.mjs").stderr, /^error: .*npm install @nats-io\/transport-node/);
});

const pipes = {
  count: "| count",
  "unique-count": "| unique_count a",
  tail: "| tail 2",
  sort: "| sort a",
  head: "| head 2",
  unique: "| unique a",
  filter: "| filter a == 1",
};

/** The address is refused after the pack has been read, so no server is needed. */
const startUp = (pack, cwd) => eqlc(["worker", pack, "--server", "http://127.0.0.1"], { cwd }).stderr;
const rulesIn = (text, wording) => [...text.matchAll(`warning: The rule (\\S+) ${wording}`)].map(([, id]) => id);

test("a rule that waits for the end of the input gets a warning", async () => {
  const sources = Object.entries(pipes).map(([id, pipe]) => ({ id, query: `any where true ${pipe}` }));
  const cwd = folderWith({ "pack.mjs": (await compile(sources, { dialect: "endgame" })).code });
  assert.equal(rulesIn(startUp("pack.mjs", cwd), "").sort(), ["count", "sort", "tail", "unique-count"]);
});

test("so does one in a module that does not say which rules wait", () => {
  const stderr = startUp("test/fixtures/pipes-without-elapse.mjs", root);
  assert.equal(rulesIn(stderr, "will never"), ["count", "tail"]);
  assert.equal(rulesIn(stderr, "gives no result if").sort(), ["sort", "unique", "unique-count"]);
});

test("a host for metrics needs a port, and may not be empty", () => {
  for (const flags of [
    ["--metrics-host", "127.0.0.1"],
    ["--metrics-host", "", "--metrics-port", "0"],
  ]) {
    const { status, stderr } = eqlc(["worker", "pack.mjs", ...flags]);
    assert.is(status, 2);
    assert.match(stderr, "--metrics-host");
  }
});

test("partitions are shared evenly among the workers that will take them", () => {
  const members = new Map([
    ["b", [0, 1, 2, 3, 4]],
    ["a", [0, 1, 2, 3, 4]],
    ["c", [4]],
  ]);
  assert.equal(
    ["a", "b", "c"].map((name) => shareOf(name, members, 5)),
    [[0, 2], [1, 3], [4]],
  );
});

test.run();
