import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { serverLimits } from "../dist/cli/serve/limits.js";
import { eqlc, folderWith, until } from "./support/cli.js";
import { longTest } from "./support/length.js";
import { startServer } from "./support/server.js";

// Two billion events in a few megabytes: no search of it ends by itself during a test.
const endless = Buffer.concat(Array(2000).fill(gzipSync("{}\n".repeat(1e6))));
const cwd = folderWith({ "logs/small.json": '{"n":1}', "logs/endless.json.gz": endless, "secret.json": '{"n":2}' });
symlinkSync(join(cwd, "secret.json"), join(cwd, "logs/link.json"));
const everything = { query: "any where true" };

let server;
test.before(async () => (server = await startServer(cwd, "logs")));
test.after(() => server.child.kill());

const startEndless = () =>
  server.send("POST", "/endless/_eql/search", { query: "any where a", wait_for_completion_timeout: "1ms" });

longTest("running searches are bounded, the server keeps answering, and DELETE frees their threads", async () => {
  const ids = [];
  for (let count = 0; count < serverLimits.searches; count++) {
    const { id, is_running, is_partial } = (await startEndless()).body;
    assert.equal([is_running, is_partial, id.length], [true, true, 32]);
    ids.push(id);
  }
  assert.is((await startEndless()).status, 429);
  assert.is((await server.send("GET", `/_eql/search/status/${ids[0]}`)).body.is_running, true);
  assert.is(
    (await server.send("GET", `/_eql/search/${ids[0]}?wait_for_completion_timeout=10ms`)).body.is_running,
    true,
  );
  for (const id of ids.reverse())
    assert.is((await server.send("DELETE", `/_eql/search/${id}?keep_alive=5d`)).status, 200);
  assert.is((await server.send("POST", "/small/_eql/search", everything)).body.hits.total.value, 1);
});

test("a search that is done in time is stored only if asked, and until keep_alive ends", async () => {
  const search = async (more) =>
    (await server.send("POST", "/small/_eql/search", { ...everything, wait_for_completion_timeout: "30s", ...more }))
      .body;
  assert.is((await search({})).id, undefined);
  const { id, hits } = await search({ keep_on_completion: true });
  assert.equal((await server.send("GET", `/_eql/search/${id}?keep_alive=100ms`)).body.hits, hits);
  await until(async () => (await server.send("GET", `/_eql/search/status/${id}`)).status === 404, "expiry");
});

longTest("stored searches are bounded", async () => {
  const statuses = new Set();
  const store = () => server.send("POST", "/small/_eql/search", { ...everything, keep_on_completion: true });
  for (let count = 0; count < serverLimits.storedSearches; count++) statuses.add((await store()).status);
  assert.equal([[...statuses], (await store()).status], [[200], 429]);
});

test("bodies are bounded, and must be JSON", async () => {
  const statusOf = async (body, headers) => (await server.send("POST", "/small/_eql/search", body, headers)).status;
  assert.is(await statusOf("{}", { "content-length": serverLimits.bodyBytes + 1 }), 413);
  assert.is(await statusOf("{"), 400);
  assert.is(await statusOf(`{"query":"any where true","filter":${"[".repeat(50_000)}${"]".repeat(50_000)}}`), 400);
  assert.is(await statusOf(everything, { "content-type": "text/plain" }), 415);
});

test("a packed body is bounded by its unpacked size", async () => {
  const statusOf = async (body, encoding) =>
    (await server.send("POST", "/small/_eql/search", body, { "content-encoding": encoding })).status;
  const atLimit = JSON.stringify(everything).padEnd(serverLimits.bodyBytes);
  assert.is(await statusOf(gzipSync(atLimit), "GZIP"), 200);
  assert.is(await statusOf(deflateSync(atLimit), "deflate"), 200);
  assert.is(await statusOf(gzipSync(`${atLimit} `), "gzip"), 413);
  assert.is(await statusOf(gzipSync(atLimit).subarray(0, 50), "gzip"), 400);
  assert.is(await statusOf(everything, "br"), 415);
  assert.is(await statusOf(Buffer.from('{"query":"any where a == \\"é\\""}', "latin1"), "identity"), 400);
});

test("index names reach nothing outside the given files", async () => {
  for (const name of [
    "secret",
    "..%2Fsecret",
    "..%2Fsecret.json",
    encodeURIComponent(join(cwd, "secret.json")),
    "link",
  ]) {
    assert.is((await server.send("POST", `/${name}/_eql/search`, everything)).status, 404, name);
  }
});

test("on loopback, another Host is refused", async () => {
  const statusOf = async (host) => (await server.send("POST", "/small/_eql/search", everything, { host })).status;
  assert.equal(
    await Promise.all(["localhost:1", "[::1]:1", "rebound.example", "127.0.0.1.example"].map(statusOf)),
    [200, 200, 403, 403],
  );
});

test("no thread loads its code in the way that makes Node abort if the thread is then ended", async () => {
  const env = { ...process.env, NODE_OPTIONS: process.features.require_module ? "--trace-require-module=all" : "" };
  const traced = await startServer({ cwd, env }, "logs");
  assert.is((await traced.send("POST", "/small/_eql/search", everything)).status, 200);
  traced.child.kill();
  await traced.child.exited;
  assert.not.match(traced.child.err, "require()");
});

test("another address needs an API key, and a key is then required", async () => {
  const { status, stderr } = eqlc(["serve", "logs", "--host", "0.0.0.0"], { cwd });
  assert.equal([status, stderr.includes("API key")], [2, true]);
  const guarded = await startServer(cwd, "logs", "--api-key", "sesame");
  const statusOf = async (authorization) =>
    (await guarded.send("POST", "/small/_eql/search", everything, { authorization })).status;
  assert.equal(await Promise.all(["", "ApiKey sesam", "ApiKey sesame"].map(statusOf)), [401, 401, 200]);
  guarded.child.kill();
  assert.is(await guarded.child.exited, 0);
});

test.run();
