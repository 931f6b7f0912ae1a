import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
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

test("the example agent waits for a host whose clock is slow, and reports one that falls silent", async () => {
  const { code } = await compile("sequence by host.id with maxspan=2s [stop where true] ![start where true]");
  const event = (id, category, time) => ({ "@timestamp": time, host: { id }, event: { category } });
  const cwd = folderWith({ "pack.mjs": code, log: ndjson([event("slow", "stop", 0), event("off", "stop", 4e12)]) });
  const agent = start(process.execPath, [join(root, "examples/agent/agent.js"), "pack.mjs", "log", "checkpoint"], {
    cwd,
  });
  await until(() => existsSync(join(cwd, "checkpoint")), "a checkpoint");
  await sleep(300);
  appendFileSync(join(cwd, "log"), ndjson([event("slow", "start", 300)]));
  await until(() => agent.out.includes('"off"'), "the alert");
  agent.kill();
  assert.equal(
    parseLines(agent.out).map(({ keys }) => keys),
    [["off"]],
  );
});

test("the example edge worker logs a window that has closed, and refuses nobody else for it", async () => {
  const { code } = await compile(
    'sequence by source.ip with maxspan=1ms [web where url.path == "/challenge"] ![web where url.path == "/answer"]',
  );
  const cwd = folderWith({
    "package.json": '{"type":"module"}',
    "pack.js": code,
    "worker.js": readFileSync(join(root, "examples/edge-worker/worker.js")),
  });
  const { default: worker } = await import(pathToFileURL(join(cwd, "worker.js")));
  const statusOf = (path, ip) =>
    worker.fetch(new Request(`https://example.com${path}`, { headers: { "cf-connecting-ip": ip } })).status;
  const { log } = console;
  const logged = [];
  console.log = (line) => logged.push(JSON.parse(line).keys);
  try {
    assert.is(statusOf("/challenge", "192.0.2.1"), 200);
    await sleep(20);
    assert.is(statusOf("/", "192.0.2.2"), 200);
  } finally {
    console.log = log;
  }
  assert.equal(logged, [["192.0.2.1"]]);
});

test.run();
