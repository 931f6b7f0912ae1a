import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { detect, idsOf, numbered, seeded, seededUpTo, startOfTime, watch } from "./support/run.js";

/** The documented meaning, with all events at hand: match the positive stages, then look for the missing ones. */
function expectedMatches(stages, maxspan, until, events) {
  const positive = stages.filter(({ isMissing }) => !isMissing);
  const slotsByKey = {};
  const complete = [];
  for (const event of events) {
    const slots = (slotsByKey[event.k] ??= []);
    for (let step = positive.length - 1; step >= 0; step--) {
      const earlier = step === 0 ? [] : slots[step - 1];
      if (!event.s.includes(positive[step].value) || !earlier) continue;
      slots[step - 1] = undefined;
      if (step > 0 && event.t - earlier[0].t > maxspan) continue;
      if (step === positive.length - 1) complete.push([...earlier, event]);
      else slots[step] = [...earlier, event];
    }
    if (event.s.includes(until)) slots.length = 0;
  }
  return complete.flatMap((found) => {
    const [first, last] = [found[0].t, found.at(-1).t];
    const gapOf = (index) => stages.slice(0, index).filter(({ isMissing }) => !isMissing).length;
    const valuesIn = (gap) =>
      stages.filter((stage, index) => stage.isMissing && gapOf(index) === gap).map(({ value }) => value);
    const timesIn = (gap) =>
      events
        .filter(({ k, s }) => k === found[0].k && valuesIn(gap).some((value) => s.includes(value)))
        .map(({ t }) => t);
    const before = valuesIn(0).length ? Math.max(...timesIn(0).filter((t) => t < first)) : first;
    const after = valuesIn(found.length).length ? Math.min(...timesIn(found.length).filter((t) => t > last)) : last;
    const isHemmedIn = valuesIn(0).length + valuesIn(found.length).length > 0 && after - before <= maxspan;
    const isInterrupted = found.some(
      (event, gap) => gap > 0 && timesIn(gap).some((t) => t > found[gap - 1].t && t < event.t),
    );
    return isHemmedIn || isInterrupted
      ? []
      : [stages.map(({ isMissing }, index) => (isMissing ? null : found[gapOf(index)].id))];
  });
}

test("sequences agree with a model that sees all events at once", async () => {
  const value = fc.integer({ min: 0, max: 3 });
  const stageLists = fc
    .array(fc.record({ value, isMissing: fc.boolean() }), { minLength: 2, maxLength: 5 })
    .filter((stages) => stages.some(({ isMissing }) => !isMissing));
  const steps = fc.array(fc.record({ k: fc.nat(1), s: fc.array(value, { maxLength: 2 }), step: fc.nat(2) }), {
    minLength: 80,
    maxLength: 80,
  });
  const property = fc.asyncProperty(
    stageLists,
    fc.integer({ min: 1, max: 12 }),
    fc.nat(8),
    steps,
    async (stages, maxspan, until, list) => {
      let t = 0;
      const events = numbered(list.map((event) => ({ ...event, t: (t += event.step) })));
      const written = stages
        .map(({ value, isMissing }) => `${isMissing ? "!" : ""}[any where s == ${value}]`)
        .join(" ");
      const module = await load(`sequence by k with maxspan=${maxspan}s ${written} until [any where s == ${until}]`);
      assert.equal(detect(module, events).map(idsOf).sort(), expectedMatches(stages, maxspan, until, events).sort());
    },
  );
  await fc.assert(property, seededUpTo(200));
});

test("a trailing missing event is released only once its window has closed", async () => {
  const module = await load("sequence with maxspan=10s [any where s == 1] ![any where s == 2]");
  const [first, atEdge, past] = numbered([{ s: 1, t: 0 }, { t: 10 }, { t: 10.001 }]);
  for (const close of [
    (detector) => detector.push(past),
    (detector) => detector.advance(startOfTime + 10_001),
    (detector) => detector.end(),
  ]) {
    const { detector, found } = watch(module);
    detector.push(first);
    detector.push(atEdge);
    detector.advance(startOfTime + 10_000);
    assert.equal([found, detector.stats().pending], [[], 1]);
    close(detector);
    assert.equal([found, detector.stats().pending], [[[1, null]], 0]);
  }
});

test("samples come with the last stage varying fastest, up to the limit", async () => {
  const module = await load("sample by k [any where s == 1] [any where s == 2] [any where s == 3]");
  const events = numbered([2, 2, 3, 3, 1].map((s) => ({ k: 1, s })));
  assert.equal(detect(module, events, { maxSamplesPerKey: 3 }).map(idsOf), [
    [5, 1, 3],
    [5, 1, 4],
    [5, 2, 3],
  ]);
});

test("bigints compare and join exactly", async () => {
  const module = await load("sequence by k [any where k > 9007199254740992] [any where k % 2 == 1]");
  const events = numbered([{ k: 2n ** 53n + 1n }, { k: 2n ** 53n }, { k: 2n ** 53n + 3n }, { k: 2n ** 53n + 1n }]);
  assert.equal(
    detect(module, events).map((match) => [idsOf(match), match.keys]),
    [[[1, 4], [2n ** 53n + 1n]]],
  );
});

test("matches that fork from one partial match each have their own keys", async () => {
  const module = await load("sequence by k [any where s == 1] [any where s == 2] fork", {
    dialect: "endgame",
    timestampField: "@timestamp",
  });
  const matches = detect(module, numbered([1, 2, 2].map((s) => ({ k: "a", s }))));
  assert.equal(matches.map(idsOf), [
    [1, 2],
    [1, 3],
  ]);
  matches[0].keys.push("changed");
  assert.equal(matches[1].keys, ["a"]);
});

test("timestamps are read as Date reads them", async () => {
  const { matches } = await load("any where @timestamp == ms");
  const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => matches({ "@timestamp": date.toISOString(), ms: date.getTime() })),
    seeded(2000),
  );
});

test.run();
