// Parts, threads, pruning and spilling, against one detector that is given the same events sorted.
import { spawnSync } from "node:child_process";
import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { moduleFrom } from "../dist/cli/built-module.js";
import { siftFiles } from "../dist/cli/sift/index.js";
import { asRules } from "./support/arbitraries.js";
import { bin, eqlc, folderWith, ndjson, root } from "./support/cli.js";
import { longTest, scaled } from "./support/length.js";
import { detect, seeded, startOfTime } from "./support/run.js";
import { filesWith, plainly, rulesOf, sift, small } from "./support/sifting.js";
import { byTime, hosts, ruleOfManyHosts, ruleOfOneHost, sortedBy } from "./support/streams.js";

const tight = { ...small, budget: { spoolBytes: 10_000, rowsInRun: 100 } };
const numbers = fc.sample(fc.noBias(fc.nat(1e6)), seeded(50_021));
let used = 0;
const below = (limit) => numbers[used++ % numbers.length] % limit;

/** Bursts with long gaps, in which some values are rare, so that most stages have no others near them. */
function eventsInBursts(count) {
  let time = startOfTime;
  return Array.from({ length: count }, (_, index) => {
    time += below(12) === 0 ? below(90) * 1000 : below(3) * 1000;
    const host = hosts[below(2)];
    const process = { entity_id: `${host}/${below(3)}`, parent: { entity_id: `${host}/${below(3)}` } };
    const s = [0, 0, 0, 0, 0, 0, 1, 1, 2, 3][below(10)];
    return {
      "@timestamp": time,
      id: index,
      event: { category: "c" },
      host: { id: host },
      process,
      s,
      k: below(2),
      user: 0,
    };
  });
}

const shuffled = (events) =>
  events
    .map((event) => [below(1e6), event])
    .sort(([a], [b]) => a - b)
    .map(([, event]) => event);
const sortedTexts = (matches) => matches.map((match) => JSON.stringify(match)).sort();

test("shuffled files give the matches of the sorted events, with each rule alone", async () => {
  const events = eventsInBursts(1500);
  const mixed = shuffled(events);
  const files = filesWith({
    "a.ndjson": ndjson(mixed.slice(0, 900)),
    "b.ndjson.gz": gzipSync(ndjson(mixed.slice(900))),
  });
  let matched = 0;
  for (const query of fc.sample(fc.oneof(ruleOfOneHost, ruleOfManyHosts), seeded(scaled(300)))) {
    const rules = await rulesOf(query, { tiebreakerField: "id", sourceField: "none" });
    const { outcome } = await sift(rules, files, { threads: 1, sizes: tight });
    assert.equal(outcome.matches.sort(), sortedTexts(detect(rules.module, events)), query);
    matched += outcome.matches.length;
  }
  assert.ok(matched > 100);
});

test("of a sequence with no span, only the keys that have every step are read again", async () => {
  const event = (id, s, k) => ({ "@timestamp": startOfTime + id * 1e7, id, event: { category: "c" }, s, k });
  const others = Array.from({ length: 500 }, (_, at) => event(at + 10, 1, `other ${at}`));
  const events = [event(1, 0, ["a", "B"]), event(2, 0, 7), event(3, 2, "A"), ...others, event(600, 1, ["b", "7", "a"])];
  const query = "sequence by k [any where s == 0] [any where s == 1] until [any where s == 2]";
  for (const source of [query, [query, "any where false"]]) {
    const rules = await rulesOf(source, {});
    const replayed = [];
    const handlers = { now: 0, onOrdered: ({ event }) => replayed.push(event.id) };
    await siftFiles(rules, filesWith({ "a.ndjson": ndjson(shuffled(events)) }), { sizes: tight }, handlers);
    assert.equal(replayed, [1, 2, 3, 600]);
  }
});

test("keys that are too many to note, or that a module does not tell, lose no match", async () => {
  const event = (id, s, k) => ({ "@timestamp": startOfTime + id, event: { category: "c" }, s, k });
  const many = [...Array(20).keys()];
  const rules = await rulesOf("sequence by k [any where s == 0] [any where s == 1]", {});
  const withoutKeys = (options) =>
    rules.module.createDetector(options.divert ? { ...options, divert: (fits) => options.divert(fits) } : options);
  const silent = { ...rules.module, createDetector: Object.assign(withoutKeys, rules.module.createDetector) };
  for (const [first, second] of [
    [many, 7],
    [7, many],
    [7, 7],
  ]) {
    const files = filesWith({ "a.ndjson": ndjson([event(2, 1, second)]), "b.ndjson": ndjson([event(1, 0, first)]) });
    for (const module of [rules.module, silent]) {
      const { outcome } = await sift({ ...rules, module }, files, { threads: 1, sizes: tight });
      assert.is(outcome.matches.length, 1);
    }
  }
});

test("an event with too many keys is counted once, though its keys are read twice", async () => {
  const events = [{ "@timestamp": startOfTime, event: { category: "c" }, k: [...Array(5000).keys()] }];
  const rules = await rulesOf("sequence by k [any where true] [any where true]", {});
  const { outcome } = await sift(rules, filesWith({ "a.ndjson": ndjson(events) }), { threads: 1, sizes: tight });
  assert.is(outcome.stats.evicted, 2, "once for each stage");
});

const queries = [
  "any where s == 3",
  "sequence by host.id with maxspan=5s [any where s == 1] [any where s == 2]",
  "sequence by host.id with maxspan=5s [any where s == 2] ![any where true]",
  "any where s == 2 | unique process.entity_id",
];

test("any number of threads gives the same output in the same order, and true line numbers", async () => {
  const lines = shuffled(eventsInBursts(4000)).map((event) => JSON.stringify(event));
  for (const line of [1, 700, 3999]) lines[line + 3] = "{broken";
  lines[2000] = `{"@timestamp":1767225700,"s":3,"big":12345678901234567890,"huge":1e999}`;
  const bulk = lines.slice(10, 600).flatMap((line, index) => [`{"index":{"_id":"${index}"}}`, line]);
  const files = filesWith({
    "a.ndjson": lines.join("\n"),
    "b.ndjson.gz": gzipSync(lines.slice(0, 900).join("\n")),
    "c.csv": "@timestamp,event.category,host.id,s\n2026-01-01T00:00:10Z,c,h0,3\n",
    "d.ndjson": bulk.join("\n"),
  });
  const rules = await rulesOf(asRules(queries));
  const whole = await sift(rules, files, plainly);
  assert.equal(
    whole.outcome.messages.map((message) => /\w\.[\w.]+:\d+/.exec(message)[0]),
    ["a.ndjson:5", "a.ndjson:704", "a.ndjson:4003", "b.ndjson.gz:5", "b.ndjson.gz:704"],
  );
  assert.match(whole.outcome.matches.join(), '{"@timestamp":1767225700,"s":3,"big":12345678901234567890');
  // The main thread is held up for ever longer, or it could have read everything before another has started.
  let threaded = whole;
  for (let ms = 200; threaded.pushed === whole.pushed && ms < 30_000; ms *= 3) {
    let turns = 0;
    const dawdle = () => sleep(++turns <= 3 ? ms : 0);
    threaded = await sift(rules, files, { threads: 3, sizes: { ...tight, partBytes: 30_000 } }, dawdle);
    assert.equal(threaded.outcome, whole.outcome);
  }
  assert.ok(threaded.pushed < whole.pushed, "other threads have read");
});

test("ties in a file that runs newest first are turned round, across its parts", async () => {
  const events = eventsInBursts(2000);
  const rules = await rulesOf(queries[1]);
  const { outcome } = await sift(rules, filesWith({ "a.ndjson": ndjson(events.toReversed()) }), {
    threads: 1,
    sizes: tight,
  });
  assert.equal(outcome.matches.sort(), sortedTexts(detect(rules.module, events)));
});

test("a module of the first release runs on every event", async () => {
  const origin = { path: join(root, "test/fixtures/module-without-elapse.mjs") };
  const module = await moduleFrom(origin);
  const events = Array.from({ length: 3000 }, (_, index) => ({
    "@timestamp": startOfTime + index * 700,
    event: { category: ["echo", "a", "b", "stop", "start", "tally", "other"][below(7)] },
    host: { id: hosts[below(4)] },
  }));
  const files = filesWith({ "a.ndjson": ndjson(shuffled(events)) });
  const { outcome } = await sift({ module, origin }, files, { threads: 1, sizes: tight });
  assert.equal(outcome.matches.sort(), sortedTexts(detect(module, byTime(events))));
  assert.is(outcome.stats.evicted, 0);
});

async function withTemporaryFolder(folder, work) {
  const before = { ...process.env };
  process.env.TMPDIR = folder;
  try {
    return await work();
  } finally {
    if ("TMPDIR" in before) process.env.TMPDIR = before.TMPDIR;
    else delete process.env.TMPDIR;
  }
}

const failureOf = (running) =>
  running.then(
    () => "no failure",
    ({ message }) => message,
  );

test("the temporary file never has a name, and a folder that cannot take it is an error", async () => {
  const rules = await rulesOf(queries[1]);
  const files = filesWith({ "a.ndjson": ndjson(eventsInBursts(3000)) });
  const folder = folderWith();
  const seen = [];
  const look = async () => void seen.push(...readdirSync(folder));
  const run = () => sift(rules, files, { threads: 1, sizes: tight }, look);
  await withTemporaryFolder(folder, run);
  assert.equal(seen, []);
  const message = await withTemporaryFolder(join(folder, "absent"), () => failureOf(run()));
  assert.match(
    message,
    /Cannot keep events in the temporary folder .*absent: no such file or folder. The results are incomplete/,
  );
});

test("a file that is cut while it is read is an error", async () => {
  const [first, second] = filesWith({ "a.ndjson": ndjson(eventsInBursts(100)), "b.ndjson": "{broken" });
  const cutOnceRead = async (bytesRead) => void (bytesRead > 10_000 && truncateSync(first, 10));
  const running = sift(
    await rulesOf("any where true | tail 1"),
    [first, second],
    { threads: 1, sizes: small },
    cutOnceRead,
  );
  assert.match(await failureOf(running), /a\.ndjson changed while it was read/);
});

test("search gives the same response whether or not it skips lines", () => {
  const events = sortedBy(eventsInBursts(10_000), ({ id }) => -id);
  const padded = events.map((event) => ({ ...event, n: event.id % 500 < 3 ? "wanted" : "x".repeat(900) }));
  const [file] = filesWith({ "a.ndjson": ndjson(padded) });
  for (const query of ['any where n == "wanted"', 'sequence [any where n == "wanted"] [any where n == "wanted"]']) {
    const hitsOf = (...flags) => JSON.parse(eqlc(["search", "-q", query, file, "--size", 100, ...flags]).stdout).hits;
    const hits = hitsOf();
    assert.equal(hits, hitsOf("--check-input"));
    const ids = (hits.events ?? hits.sequences.map(({ events: [first] }) => first)).map(({ _source }) => _source.id);
    assert.equal(ids.slice(0, 5), [0, 1, 2, 500, 501]);
  }
});

longTest("a full disk is an error, with no summary", () => {
  const lines = ndjson(eventsInBursts(90_000).map((event) => ({ ...event, text: "x".repeat(900) })));
  const [file] = filesWith({ "a.ndjson.gz": gzipSync(lines) });
  const command = [process.execPath, bin, "run", "-q", "any where true | count", file, "--output", "table"];
  const limited = ["-c", 'trap "" XFSZ; ulimit -f 100; exec "$@"', "sh", ...command];
  const { status, stdout, stderr } = spawnSync("sh", limited, { encoding: "utf8" });
  assert.equal([status, stdout], [1, ""]);
  assert.match(stderr, /^error: Cannot keep events in the temporary folder [^\n]*\n$/);
});

test.run();
