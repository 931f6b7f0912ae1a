import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { anyQuery, asRules, eventStream, statefulQuery } from "./support/arbitraries.js";
import { cases, outline } from "./support/cases.js";
import { longTest } from "./support/length.js";
import { detect, numbered, seeded, seededUpTo, watch } from "./support/run.js";

/** Runs the events, moving to a new detector before each at which `isCut` holds. */
function detectWithRestarts(module, events, options, isCut) {
  const matches = [];
  const start = (state) => module.createDetector({ ...options, state, onMatch: (match) => matches.push(match) });
  let detector = start();
  events.forEach((event, index) => {
    if (isCut(index)) detector = start(detector.snapshot());
    detector.push(event);
  });
  detector = start(detector.snapshot());
  const stats = detector.stats();
  detector.end();
  return { matches, stats };
}

test("a run that is cut anywhere gives exactly the matches of an unbroken one", async () => {
  const options = fc.record({
    maxLateness: fc.constantFrom(0, 3000),
    maxKeys: fc.constantFrom(2, 5, 1000),
    maxSamplesPerKey: fc.constantFrom(1, 3),
  });
  const queries = fc.array(fc.oneof(statefulQuery, anyQuery), { minLength: 10, maxLength: 14 });
  const events = eventStream([0, 0, 1, 1, 1, 1, 2, 3, 3, -2, -2, 100, 10_000, 10_000, -10_000]);
  const property = fc.asyncProperty(
    queries,
    events,
    options,
    fc.integer({ min: 1, max: 9 }),
    async (texts, list, chosen, every) => {
      const module = await load(asRules(texts));
      const restarted = detectWithRestarts(module, list, chosen, (index) => index % every === 0);
      const unbroken = watch(module, chosen).detector;
      list.forEach(unbroken.push);
      assert.equal(restarted.stats, unbroken.stats());
      assert.equal(restarted.matches, detect(module, list, chosen));
    },
  );
  await fc.assert(property, { ...seededUpTo(80), endOnFailure: true });
});

longTest("every case holds with a restart before each event", async () => {
  for (const { name, query, options, events, expected } of cases.filter(({ error }) => !error)) {
    const module = await load(query, options);
    if (!module.matches)
      assert.equal(detectWithRestarts(module, events, {}, () => true).matches.map(outline), expected, name);
  }
});

const pair = (id, last = 2) => ({ id, query: `sequence by k [any where s == 1] [any where s == ${last}]` });
const [first, second] = numbered([
  { k: 1, s: 1 },
  { k: 1, s: [2, 3] },
]);

async function snapshotOf(rules, event = first) {
  const { detector } = watch(await load(rules));
  detector.push(event);
  return detector.snapshot();
}

test("a held event outlasts a restart after the clock was set back", async () => {
  const events = numbered([{ k: 1, s: 1, t: 86_400 }, { t: 0 }, { t: 1 }, { k: 1, s: 2, t: 86_401 }]);
  assert.equal(
    detectWithRestarts(await load(pair("r")), events, { maxLateness: 1000 }, () => true).matches.map(outline),
    [[1, 4]],
  );
});

test("rules that changed or went are reported, and the others keep their state", async () => {
  const state = await snapshotOf([pair("kept"), pair("changed"), pair("gone")]);
  const relaidOut = {
    id: "kept",
    name: "Renamed",
    query: `// A comment\n${pair("kept").query.replaceAll(" ", "\n  ")}`,
  };
  const matches = [];
  const detector = (await load([pair("new"), pair("changed", 3), relaidOut])).createDetector({
    state,
    onMatch: ({ rule }) => matches.push(rule),
  });
  detector.push(second);
  assert.equal([matches, detector.discardedRules], [["kept"], ["changed", "gone"]]);
  assert.equal(watch(await load(pair("kept"), { timestampField: "t" }), { state }).detector.discardedRules, [
    "kept",
    "changed",
    "gone",
  ]);
  assert.equal(watch(await load("any where true"), { state }).detector.discardedRules, ["kept", "changed", "gone"]);
});

test("damaged or newer state is refused", async () => {
  const module = await load(pair("r"));
  const state = await snapshotOf(pair("r"));
  for (const damaged of ["", "null", "{}", state.slice(0, -1), state.replace('"k":1', '"k":2'), 7]) {
    assert.throws(() => watch(module, { state: damaged }), /The snapshot is damaged/);
  }
  assert.throws(
    () => watch(module, { state: state.replace('"format":2', '"format":3') }),
    /format 3, from a newer eqlc/,
  );
});

test("events come back whole, whatever they hold", async () => {
  const event = {
    ...first,
    big: 2n ** 70n,
    date: new Date(5),
    odd: [NaN, -Infinity, null, ["n", 1]],
    ...JSON.parse('{"__proto__":{"a":1}}'),
  };
  event.self = event;
  event.toJSON = () => assert.unreachable();
  for (let depth = 0; depth < 50_000; depth++) event.deep = { deep: event.deep };
  const [
    {
      events: [restored],
    },
  ] = detect(await load(pair("r")), [second], { state: await snapshotOf(pair("r"), event) });
  assert.is(restored.self, restored);
  assert.equal([restored.big, restored.date, restored.odd], [event.big, event.date, event.odd]);
  assert.equal([Object.keys(restored).includes("__proto__"), restored.a], [true, undefined]);
});

test("a snapshot taken inside onMatch keeps the matches not yet delivered", async () => {
  const module = await load([pair("a"), pair("b")]);
  let state;
  const detector = module.createDetector({ onMatch: () => (state ??= detector.snapshot()) });
  [first, second].forEach(detector.push);
  assert.equal(
    detect(module, [], { state }).map(({ rule }) => rule),
    ["b"],
  );
});

// Users hold snapshots like this one. Never write the fixture again: if this fails, migrate.
for (const [format, count] of [
  [1, 3],
  [2, 2],
]) {
  test(`format ${format} opens, whole`, async () => {
    const fixture = JSON.parse(
      readFileSync(new URL(`fixtures/snapshot-format-${format}.json`, import.meta.url), "utf8"),
    );
    assert.is(fixture.length, count);
    for (const { rules, compileOptions, detectorOptions, state, laterEvents, expected } of fixture) {
      const module = await load(rules, compileOptions);
      assert.equal(watch(module, { ...detectorOptions, state }).detector.discardedRules, []);
      assert.equal(
        detect(module, laterEvents, { ...detectorOptions, state }).map((match) => [match.rule, ...outline(match)]),
        expected,
      );
    }
  });
}

for (const [format, name, promise] of [
  [1, "hosts", "gives each host of its partial matches a clock"],
  [1, "typed", "keeps its keys, though they now have one spelling for each type"],
  [2, "journal", "keeps evidence that is only listed"],
]) {
  test(`format ${format} ${promise}`, async () => {
    const fixture = readFileSync(new URL(`fixtures/snapshot-format-${format}-${name}.json`, import.meta.url), "utf8");
    const { rules, compileOptions, detectorOptions, state, laterEvents, expected } = JSON.parse(fixture);
    const matches = detect(await load(rules, compileOptions), laterEvents, { ...detectorOptions, state });
    assert.equal(matches.map((match) => [match.rule, ...outline(match)]).sort(), expected.sort());
  });
}

/** Each event goes to a new detector, of each module in turn. */
function detectInTurns(modules, events, options) {
  const matches = [];
  let state;
  events.forEach((event, index) => {
    const detector = modules[index % 2].createDetector({ ...options, state, onMatch: (match) => matches.push(match) });
    detector.push(event);
    state = detector.snapshot();
  });
  return [...matches, ...detect(modules[0], [], { ...options, state })];
}

const erraticStream = eventStream([0, 1, 1, 3, -2, 100, 10_000, -10_000]);

test("a minified module and a readable one open each other's snapshots", async () => {
  const rules = asRules(fc.sample(statefulQuery, seeded(40)));
  const modules = [await load(rules), await load(rules, { minify: true })];
  const options = { maxLateness: 3000, maxKeys: 5 };
  const property = fc.property(erraticStream, (events) => {
    assert.equal(detectInTurns(modules, events, options), detect(modules[0], events, options));
  });
  fc.assert(property, { ...seededUpTo(10), endOnFailure: true });
});

test("a rule's minified module and a pack that holds the rule open each other's snapshots", async () => {
  for (const query of fc.sample(statefulQuery, seeded(8))) {
    const rule = { id: "rule", query };
    const modules = [await load([rule], { minify: true }), await load([rule, "any where false"])];
    const property = fc.property(erraticStream, fc.constantFrom(0, 3000), (events, maxLateness) => {
      assert.equal(detectInTurns(modules, events, { maxLateness }), detect(modules[1], events, { maxLateness }), query);
    });
    fc.assert(property, { ...seededUpTo(5), endOnFailure: true });
  }
});

test.run();
