import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { eqlc, folderWith, ndjson, parseLines, root, start, until } from "./support/cli.js";

test("the example agent finishes a sequence that began before kill -9", async () => {
  const cwd = folderWith();
  assert.is(eqlc([join(root, "examples/rules"), "-o", "pack.mjs"], { cwd }).status, 0);
  const startAgent = () =>
    start(process.execPath, [join(root, "examples/agent/agent.js"), "pack.mjs", "log", "checkpoint"], { cwd });
  const login = (outcome) => ({
    "@timestamp": Date.now(),
    event: { category: "authentication", outcome },
    user: { name: "ops" },
    source: { ip: "192.0.2.1" },
  });
  const traversal = { event: { category: "web" }, url: { original: "/../x" } };

  appendFileSync(
    join(cwd, "log"),
    `${ndjson([login("failure"), login("failure"), traversal, login("failure")])}{"half a li`,
  );
  const first = startAgent();
  await until(() => first.out && existsSync(join(cwd, "checkpoint")), "a checkpoint");
  first.kill("SIGKILL");
  await first.exited;
  assert.equal(
    parseLines(first.out).map(({ rule }) => rule),
    ["web/path-traversal"],
  );
  assert.match(readFileSync(join(cwd, "checkpoint"), "utf8"), "failure");

  appendFileSync(join(cwd, "log"), `ne":1}\n${ndjson([login("success")])}`);
  const second = startAgent();
  await until(() => second.out, "the alert");
  second.kill();
  assert.equal(
    [parseLines(second.out).map(({ rule, events }) => [rule, events.length]), second.err],
    [[["guessing-then-login", 4]], ""],
  );
});

test.run();
