import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
import { shareOf } from "../dist/cli/worker/membership.js";
import { eqlc, folderWith, root } from "./support/cli.js";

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

test("without the NATS clients, the worker says what to install and the rest works", () => {
  const cwd = folderWith({ "r.eql": "any where true" });
  for (const name of ["dist", "package.json"]) cpSync(join(root, name), join(cwd, name), { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  for (const name of readdirSync(join(root, "node_modules")))
    if (name !== "@nats-io") symlinkSync(join(root, "node_modules", name), join(cwd, "node_modules", name));
  const run = (...args) => spawnSync(process.execPath, ["dist/cli/main.js", ...args], { cwd, encoding: "utf8" });
  assert.is(run("r.eql", "-o", "r.mjs").status, 0);
  assert.match(run("worker", "r.mjs").stderr, /^error: .*npm install @nats-io\/transport-node/);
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
