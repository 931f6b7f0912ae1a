import { execFileSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { root } from "./support/cli.js";
import { longTest } from "./support/length.js";
import { detect, idsOf, numbered, startOfTime, watch } from "./support/run.js";

const pair = (head = "") => `sequence by k ${head} [any where s == 1] [any where s == 2]`;

test("expired partial matches are freed though their keys never return", async () => {
  const { detector } = watch(await load(pair("with maxspan=10s")));
  numbered(Array.from({ length: 500 }, (_, k) => ({ k, s: 1 }))).forEach(detector.push);
  assert.equal([detector.stats().pending, detector.stats().evicted], [11, 0]);
  detector.advance(startOfTime + 600_000);
  assert.is(detector.stats().pending, 0);
});

test("maxKeys evicts the key that has gone longest without an event", async () => {
  const { detector, found } = watch(await load(`${pair()} [any where s == 3]`), { maxKeys: 2 });
  const steps = [
    ["a", 1],
    ["b", 1],
    ["a", 2],
    ["c", 1],
    ["b", 2],
    ["b", 3],
    ["a", 3],
  ];
  numbered(steps.map(([k, s]) => ({ k, s }))).forEach(detector.push);
  assert.equal([found, detector.stats().evicted], [[[1, 3, 7]], 1]);
});

for (const query of [
  pair(),
  "sample by k [any where s == 1] [any where s == 2]",
  "sequence with maxspan=1d [any where s == 1] ![any where s == 2]",
  "sequence by k with maxspan=1d ![any where s == 1] [any where s == 2]",
  "any where true | tail 1000",
  "any where true | count k",
  "any where true | sort k",
  "join by k [any where s == 1] [any where s == 2]",
]) {
  test(`maxKeys bounds ${query}`, async () => {
    const { detector, found } = watch(await load(query), { maxKeys: 10 });
    numbered(Array.from({ length: 100 }, (_, k) => ({ k, s: 1 }))).forEach(detector.push);
    assert.equal([detector.stats().pending, detector.stats().evicted, found], [10, 90, []]);
  });
}

test("maxKeys bounds the events that wait to be put in order", async () => {
  const { detector, found } = watch(await load(pair()), { maxKeys: 10, maxLateness: 1e9 });
  numbered(Array.from({ length: 100 }, (_, n) => ({ k: 1, s: (n % 2) + 1 }))).forEach(detector.push);
  assert.equal([detector.stats().pending, found.length], [10, 45]);
});

test("array keys give a bounded number of combinations", async () => {
  const { detector } = watch(await load("sequence by a, b, c [any where true] [any where false]"));
  const many = Array.from({ length: 2000 }, (_, n) => n);
  detector.push(numbered([{ a: many, b: many, c: many }])[0]);
  assert.ok(detector.stats().pending <= 4096 && detector.stats().evicted > 0);
});

longTest("two million keys under maxKeys 10000 hold under 20 MB", () => {
  const script = `
    import { load } from "eqlc";
    const module = await load(${JSON.stringify(pair())});
    const used = () => (gc(), process.memoryUsage().heapUsed);
    const before = used();
    const detector = module.createDetector({ maxKeys: 10000, onMatch() {} });
    for (let n = 0; n < 2e6; n++) detector.push({ "@timestamp": n, k: "key-" + n, s: 1 });
    console.log(JSON.stringify([used() - before, detector.stats().evicted]));`;
  const [bytes, evicted] = JSON.parse(
    execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], { cwd: root }),
  );
  assert.ok(bytes < 20e6, `${bytes} bytes`);
  assert.is(evicted, 1_990_000);
});

test("a pipe at its bound says so, and its counts stay exact", async () => {
  const events = numbered([1, 2, 3, 1].map((k) => ({ k })));
  const rows = async (pipes) =>
    detect(await load(`any where true | ${pipes}`), events, { maxKeys: 2 }).map(({ count, percent, partial }) => [
      count,
      percent,
      partial,
    ]);
  assert.equal(await rows("count k"), [
    [1, 0.25, true],
    [2, 0.5, true],
  ]);
  assert.equal(await rows("unique k | count"), [[4, 1, true]]);
  assert.equal(await rows("count"), [[4, 1, undefined]]);
});

test("sort keeps only what the head or tail after it takes", async () => {
  for (const [end, expected] of [
    ["head", [[100], [99]]],
    ["tail", [[2], [1]]],
  ]) {
    const { detector, found } = watch(await load(`any where true | sort -id | ${end} 2`));
    numbered(Array.from({ length: 100 }, () => ({}))).forEach(detector.push);
    assert.equal([detector.stats().pending, detector.stats().evicted], [2, 0]);
    detector.end();
    assert.equal(found, expected);
  }
});

test("maxKeys bounds lineage, and an ancestor that is asked about stays", async () => {
  const { detector, found } = watch(await load("any where ask and descendant of [any where true]"), { maxKeys: 10 });
  const children = Array.from({ length: 100 }, (_, n) => ({
    ask: true,
    process: { entity_id: n + 1, parent: { entity_id: 0 } },
  }));
  numbered([{ process: { entity_id: 0 } }, ...children]).forEach(detector.push);
  assert.equal([found.length, detector.stats().pending], [100, 20]);
});

test("bounds that make no sense are refused", async () => {
  const module = await load(pair());
  for (const options of [
    { maxKeys: 0 },
    { maxKeys: NaN },
    { maxLateness: -1 },
    { maxSamplesPerKey: 0 },
    { onMatch: undefined },
  ]) {
    assert.throws(() => detect(module, [], options), new RegExp(Object.keys(options)[0]));
  }
  assert.equal(
    detect(
      module,
      numbered([
        { k: 1, s: 1 },
        { k: 1, s: 2 },
      ]),
      { maxKeys: Infinity },
    ).map(idsOf),
    [[1, 2]],
  );
});

test.run();
