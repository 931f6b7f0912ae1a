import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { asRules, eventStream, statefulQuery } from "./support/arbitraries.js";
import { detect, idsOf, numbered, seededUpTo, startOfTime, watch } from "./support/run.js";

const pair = "sequence by k with maxspan=1m [any where s == 1] [any where s == 2]";
const silence = "sequence by k with maxspan=1m [any where s == 3] ![any where s == 4]";
const year = 365 * 86_400;

test("events shuffled within maxLateness give the matches of the sorted ones", async () => {
  const delays = fc.array(fc.nat(5), { minLength: 60, maxLength: 60 });
  const property = fc.asyncProperty(
    fc.array(statefulQuery, { minLength: 8, maxLength: 8 }),
    eventStream(),
    delays,
    async (queries, events, delay) => {
      const module = await load(asRules(queries), { tiebreakerField: "id" });
      const arrival = (event) => event.t + delay[event.id - 1];
      const shuffled = [...events].sort((left, right) => arrival(left) - arrival(right));
      assert.equal(detect(module, shuffled, { maxLateness: 5000 }), detect(module, events));
    },
  );
  await fc.assert(property, { ...seededUpTo(40), endOnFailure: true });
});

test("a late event still meets every rule, and is counted", async () => {
  const { detector, found } = watch(await load([pair, "any where s == 1"]), { maxLateness: 5000 });
  numbered([{ t: 20 }, { k: 1, s: 1, t: 14 }, { k: 1, s: 2, t: 21 }, { "@timestamp": "never" }]).forEach(detector.push);
  detector.end();
  assert.equal(found, [[2], [2, 3]]);
  assert.equal(detector.stats(), { events: 4, matches: 2, pending: 0, evicted: 0, late: 1, untimed: 1 });
});

test("advance releases held events and closed windows, but waits out the lateness", async () => {
  const { detector, found } = watch(await load([pair, silence]), { maxLateness: 5000 });
  numbered([
    { k: 1, s: 3, t: 0 },
    { k: 1, s: 2, t: 2 },
    { k: 1, s: 1, t: 1 },
  ]).forEach(detector.push);
  const foundAt = (seconds) => (detector.advance(startOfTime + seconds * 1000), found.length);
  assert.equal([6, 7, 65, 66].map(foundAt), [0, 1, 1, 2]);
  assert.equal(found, [
    [3, 2],
    [1, null],
  ]);
});

for (const maxLateness of [0, 2000]) {
  for (const place of [0, 2]) {
    test(`one event from the far future harms nothing (place ${place}, lateness ${maxLateness})`, async () => {
      const events = numbered([
        { k: 1, s: 1 },
        { k: 2, s: 3 },
        { k: 1, s: 2 },
        { k: 2, s: 4 },
        { k: 3, s: 3 },
        { t: 70 },
      ]);
      events.splice(place, 0, { "@timestamp": startOfTime + 70 * year * 1000, k: 9, s: [1, 3] });
      const { detector, found } = watch(await load([pair, silence]), { maxLateness });
      events.forEach(detector.push);
      assert.equal(found, [
        [1, 3],
        [5, null],
      ]);
    });
  }
}

test("a real gap in time is believed once the next event bears it out", async () => {
  const { detector, found } = watch(await load([pair, silence]));
  numbered([
    { k: 1, s: 3 },
    { k: 1, s: 1, t: year },
    { k: 1, s: 2, t: year + 1 },
  ]).forEach(detector.push);
  assert.equal(found, [
    [1, null],
    [2, 3],
  ]);
});

test("a clock that was pulled ahead comes back to the stream, and loses nothing", async () => {
  const module = await load(pair);
  for (const [ahead, late] of [
    [[{ t: 1800 }], 8],
    [[{ t: 30 }], 8],
    [[{ t: year }, { t: year }], 2],
  ]) {
    const pairs = Array.from({ length: 1200 }, (_, n) => ({ k: n >> 1, s: (n % 2) + 1, t: n / 100 }));
    const { detector, found } = watch(module);
    numbered([{ t: 0 }, ...ahead, ...pairs]).forEach(detector.push);
    assert.equal([detector.stats().late, found.length], [late, 600]);
  }
});

test("a sample loses no event for its time", async () => {
  const module = await load([
    "sample by k [any where s == 1] [any where s == 2]",
    "sequence [any where false] [any where false]",
  ]);
  assert.equal(detect(module, numbered([{ t: 9 }, { k: 1, s: 1, t: year }, { k: 1, s: 2, t: 1 }])).map(idsOf), [
    [2, 3],
  ]);
});

test.run();
