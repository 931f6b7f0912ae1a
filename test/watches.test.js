// The index learns which clause of each rule to watch, and later stages rest. Nothing that a program sees may show it.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { createRoute, selectOnRoute } from "../dist/runtime/select/route.js";
import { createWatcher } from "../dist/runtime/select/watcher.js";
import { asRules } from "./support/arbitraries.js";
import { idsOf, loadWith, seeded, startOfTime } from "./support/run.js";

const length = 30_000;
const words = ["alpha", "bravo.exe", "c:\\tools\\charlie.dll", "delta", "echo-echo-echo-echo", "fox"];

function conditionsOf(below) {
  const word = () => words[below(words.length)].replaceAll("\\", "\\\\");
  const tests = [
    () => `a : "${word()}"`,
    () => `b : ("*${word()}", "${word()}*")`,
    () => `c : "*${word()}*"`,
    () => `(a == "${word()}" or d == "${word()}")`,
    () => "d != null",
  ];
  return () => `k${below(3)} where ${tests[below(5)]()} and ${tests[below(5)]()} and ${tests[below(5)]()}`;
}

/** Every few thousand events, other values are the common ones. A few come out of order. */
function driftingEvents(below) {
  return Array.from({ length }, (_, id) => {
    const value = (field) => words[below(30) === 0 ? below(6) : (Math.floor(id / 2500) * field) % 6];
    const time = startOfTime + id * 100 - (below(400) === 0 ? 3000 : 0);
    const fields = { a: value(1), b: `x${value(2)}`, c: [value(5), "y"], d: id % 9000 < 4000 ? value(7) : undefined };
    return { id, "@timestamp": time, host: { id: below(3) }, event: { category: `k${below(3)}` }, ...fields };
  });
}

function outcome(module, events, options) {
  const found = [];
  const detector = module.createDetector({
    ...options,
    onMatch: (match) => found.push(`${match.rule} ${idsOf(match)}`),
  });
  events.forEach(detector.push);
  const stats = detector.stats();
  detector.end();
  return { found: found.join(), stats };
}

const [numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat(99_999))), seeded(1));
const below = (limit) => numbers.next().value % limit;
const condition = conditionsOf(below);
const rules = asRules(
  Array.from({ length: 20 }, () => [
    condition(),
    `sequence by host.id with maxspan=2s [${condition()}] [${condition()}] until [${condition()}]`,
    `sequence by host.id with maxspan=2s [${condition()}] ![k${below(3)} where true] [k${below(3)} where true]`,
  ]).flat(),
);
const events = driftingEvents(below);

test("on a drifting stream, a pack gives the matches and counts that it gives with no index", async () => {
  const expected = outcome(await loadWith(rules, {}, { index: false }), events);
  assert.ok(expected.stats.matches > 1000 && expected.stats.late > 0);
  const module = await loadWith(rules);
  // The later passes meet the watches that the earlier ones have led to.
  for (let pass = 0; pass < 4; pass++) assert.equal(outcome(module, events), expected);
});

test("what the index has learnt from one detector changes nothing for another, at a bound either", async () => {
  const module = await loadWith(rules);
  for (const options of [{ maxLateness: 2000 }, { maxLateness: 5000, maxKeys: 20 }]) {
    const fresh = outcome(await loadWith(rules), events.slice(0, 6000), options);
    outcome(module, events, options);
    assert.ok(fresh.stats.matches > 100);
    assert.equal(outcome(module, events.slice(0, 6000), options), fresh);
  }
});

test("a rule comes to watch whichever of its clauses the events do not hold", async () => {
  const module = await loadWith(['any where a == "x" and b == "y"', "any where c == 1"], {}, { index: true }, {});
  const { program } = module.createDetector.eqlc;
  const [holds] = program.units[0];
  let tests = 0;
  program.units[0][0] = (reader) => (tests++, holds(reader));
  const detector = module.createDetector({ onMatch() {} });
  for (const event of [
    { a: "x", b: "z" },
    { a: "z", b: "y" },
    { a: "x", b: "z" },
  ]) {
    tests = 0;
    for (let count = 0; count < 1_000_000; count++) detector.push(event);
    assert.ok(tests < 100_000, `${tests} tests`);
  }
});

test("the work of choosing watches, for each event, does not grow with the number of rules", () => {
  function timesWeighed(count) {
    let weighed = 0;
    const watchers = Array.from({ length: count }, (_, unit) => createWatcher(unit, [[[0, ["x"]]]]));
    const { wakeRates } = watchers[0];
    Object.defineProperty(watchers[0], "wakeRates", { get: () => (weighed++, wakeRates) });
    const route = createRoute({ slotCount: 1 }, watchers);
    const [reader, selection] = [{ fields: [null], filledCount: 0 }, { count: 10 }];
    for (let event = 0; event < 10_000_000; event++) selectOnRoute(route, reader, selection);
    return weighed * count;
  }
  assert.ok(timesWeighed(10_000) < timesWeighed(1000) * 2);
});

test.run();
