import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load } from "eqlc";
import { cases } from "./support/cases.js";
import { longTest, scaled } from "./support/length.js";
import { detect, diagnosticsOf, idsOf, numbered, watch } from "./support/run.js";

function hostileValues() {
  const cycle = [];
  cycle.push(cycle, cycle, { a: cycle, b: cycle });
  let deep = [];
  for (let depth = 0; depth < 20_000; depth++) deep = depth % 2 ? [deep] : [[deep], { a: 1 }];
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const throwing = new Proxy({}, { get: () => assert.unreachable(), ownKeys: () => assert.unreachable() });
  return [
    null,
    undefined,
    7,
    NaN,
    10n ** 40n,
    "text",
    "é".repeat(scaled(1e6)),
    Symbol(),
    () => 1,
    new Date(NaN),
    Object.create(null),
    cycle,
    deep,
    revoked.proxy,
    throwing,
  ];
}

test("push survives anything, and the detector still works", async () => {
  const rules = cases
    .filter(({ error, options }) => !error && Object.keys(options).length === 0)
    .map(({ name, query }) => ({ id: name, query }));
  const { detector } = watch(await load(rules));
  const single = await load('any where a.b : "x*" or length(a) > 9e9');
  for (const value of hostileValues()) {
    const holder = Object.freeze({ "@timestamp": 1, a: value, b: value, k: value, s: 1 });
    for (const event of [value, holder, { ...holder, "@timestamp": value, event: value }]) {
      detector.push(event);
      assert.is(single.matches(event), false);
    }
  }
  const found = detect(
    await load(rules),
    numbered([
      { k: "new", s: 1 },
      { k: "new", s: 2 },
    ]),
    { state: detector.snapshot() },
  );
  assert.ok(found.some((match) => `${match.keys} ${idsOf(match)}` === "new 1,2"));
});

test("a 10 MB string is searched to its end", async () => {
  const module = await load([
    'any where a : "*x?z*"',
    'any where a regex~ ".*xyz"',
    'any where stringContains~(a, "xyz")',
  ]);
  assert.is(detect(module, [{ a: `${"x".repeat(1e7)}YZ` }]).length, 3);
});

test("a test of several arrays tries a bounded number of combinations", async () => {
  const items = (prefix) => Array.from({ length: 20_000 }, (_, n) => prefix + n);
  const event = { a: items("a"), b: items("b"), c: items("c"), last: "a19999" };
  const found = detect(
    await load(['any where concat(a, b, c) == "x"', 'any where concat(a, b) == "a1b19999"', "any where a == last"]),
    [event],
  );
  assert.equal(
    found.map(({ rule }) => rule),
    ["rule-2", "rule-3"],
  );
});

test("a field that throws costs only the rules that read it", async () => {
  const module = await load(Array.from({ length: 20 }, (_, n) => `any where f${n} == "x"`));
  assert.equal(
    detect(module, [
      {
        get f1() {
          throw new Error();
        },
        f7: "x",
      },
    ]).map(({ rule }) => rule),
    ["rule-8"],
  );
});

const twoRules = ["sequence [any where s == 1] [any where s == 2]", "any where s == 2"];

test("when onMatch throws, the other matches are still delivered and the error comes out of push", async () => {
  const found = [];
  const detector = (await load(twoRules)).createDetector({
    onMatch(match) {
      if (found.push(idsOf(match)) === 1) throw new Error("from onMatch");
    },
  });
  const events = numbered([{ s: 1 }, { s: 2 }, { s: 1 }, { s: 2 }]);
  detector.push(events[0]);
  assert.throws(() => detector.push(events[1]), /from onMatch/);
  events.slice(2).forEach(detector.push);
  assert.equal(found, [[2], [1, 2], [4], [3, 4]]);
});

test("onMatch may push into its own detector", async () => {
  const waiting = numbered([{ s: 1 }, { s: 2 }, { s: 1 }, { s: 2 }]);
  const found = [];
  const detector = (await load(twoRules)).createDetector({
    onMatch(match) {
      found.push(idsOf(match));
      if (waiting.length > 0) detector.push(waiting.shift());
    },
  });
  waiting.splice(0, 2).forEach(detector.push);
  assert.equal(found, [[2], [1, 2], [4], [3, 4]]);
});

const many = (count, make, separator) => Array.from({ length: count }, (_, n) => make(n)).join(separator);

for (const [name, condition] of Object.entries({
  "a list": `a in (${many(100_000, (n) => `"v${n}"`, ", ")})`,
  "a list of wildcards": `a : (${many(100_000, (n) => [`"v${n}"`, `"*v${n}.*"`, `"v${n}?.*"`, `"*.v${n}"`][(n + 1) % 4], ", ")})`,
  "an or chain": many(100_000, (n) => `a == "v${n}"`, " or "),
})) {
  longTest(`${name} of 100,000 items builds`, async () => {
    const { matches } = await load(`any where ${condition}`);
    assert.equal([matches({ a: "v99999" }), matches({ a: "w" })], [true, false]);
  });
}

for (const [name, query] of Object.entries({
  length: `any where a == "${"x".repeat(10_000_001)}"`,
  parentheses: `any where ${"(".repeat(50_000)}a${")".repeat(50_000)}`,
  negations: `any where ${"not ".repeat(50_000)}a`,
  calls: `any where ${"string(".repeat(50_000)}a${")".repeat(50_000)}`,
  sums: `any where ${many(50_000, () => "a", " + ")} > 1`,
  "sums in parentheses": `any where ${"(".repeat(150)}a${`${" + a".repeat(150)})`.repeat(150)} > 1`,
  path: `any where ${many(50_000, () => "a", ".")}`,
  stages: `sequence ${"[a where true] ".repeat(5000)}`,
  runs: `sequence ${"[a where true] with runs=100 ".repeat(11)}`,
  "sample stages": `sample by k ${"[a where true] ".repeat(9)}`,
  "regex groups": `any where a regex "${"(".repeat(9000)}a${")".repeat(9000)}"`,
  "regex repeats": `any where a regex "a${"*".repeat(9000)}"`,
  "regex counts": 'any where a regex "((a{999}){999}){999}"',
  "empty regex counts": 'any where a regex "(){999999999}"',
  "nested complement": 'any where a regex "x~(.*a.{20})"',
})) {
  test(`past the limit on ${name} comes a diagnostic`, async () => {
    assert.match((await diagnosticsOf(compile(query)))[0].message, "past the limit");
  });
}

test.run();
