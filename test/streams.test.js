// The promises of docs/time.md about streams that mix hosts, each against the same events in order on one clock.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { asRules } from "./support/arbitraries.js";
import { scaled } from "./support/length.js";
import { numbered, seeded, seededUpTo, startOfTime, watch } from "./support/run.js";
import * as streams from "./support/streams.js";

const { agents, asDelivered, byTime, eventsOfHosts, hosts, outcomeOf, sortedBy } = streams;
const [second, minute, hour, day] = [1000, 60_000, 3_600_000, 86_400_000];
const skews = [0, 700, -1000, 5 * minute, -7 * hour, 3650 * day];
const cut = fc.nat(119);

async function packOf(arbitrary, count) {
  const rules = asRules(fc.sample(arbitrary, seeded(count)));
  const options = { tiebreakerField: "id" };
  const oneClock = await load(rules, { ...options, sourceField: "none" });
  return { rules, module: await load(rules, options), truth: (events) => outcomeOf(oneClock, byTime(events)).found };
}

const ofOneHost = await packOf(streams.ruleOfOneHost, 60);
const ofManyHosts = await packOf(streams.ruleOfManyHosts, 40);
const check = (runs, ...parts) => fc.assert(fc.property(...parts), { ...seededUpTo(runs), endOnFailure: true });

test("sources do not disturb each other", () => {
  const { module, truth } = ofOneHost;
  check(60, eventsOfHosts(skews), agents, fc.constantFrom(0, 4 * second), cut, (events, senders, maxLateness, at) => {
    const { found, stats } = outcomeOf(module, asDelivered(events, senders, maxLateness), { maxLateness }, at);
    assert.ok(found.length > 0);
    assert.equal([found, stats.late, stats.untimed], [truth(events), 0, 0]);
  });
});

test("a rule with a shared key does not hurry the other rules of its pack", async () => {
  const module = await load(
    [...ofOneHost.rules, { id: "shared", query: "sequence [any where true] [any where true]" }],
    {
      tiebreakerField: "id",
    },
  );
  check(15, eventsOfHosts(skews), agents, cut, (events, senders, at) => {
    const { found } = outcomeOf(module, asDelivered(events, senders, 4000), { maxLateness: 4000 }, at);
    assert.equal(
      found.filter((match) => !match.includes("shared")),
      ofOneHost.truth(events),
    );
  });
});

test("shared keys are exact when the whole stream is in order to within maxLateness", () => {
  const { module, truth } = ofManyHosts;
  check(50, eventsOfHosts(), fc.constantFrom(0, 4 * second), cut, (events, maxLateness, at) => {
    const delivered = sortedBy(events, ({ real, delay }) => real + delay * maxLateness);
    const { found, stats } = outcomeOf(module, delivered, { maxLateness }, at);
    assert.equal([found, stats.late], [truth(events), 0]);
  });
});

test("in any order a match is in order and within maxspan, and a difference is counted", () => {
  for (const { module, rules, truth } of [ofOneHost, ofManyHosts]) {
    const spanOf = ({ query }) => ({ "3s": 3000, "8s": 8000, "1m": minute })[/maxspan=(\w+)/.exec(query)?.[1]];
    const spans = new Map(rules.map((rule) => [rule.id, spanOf(rule) ?? Infinity]));
    const ofSequences = (found) => found.filter((match) => /^sequence/.test(rules[/\d+/.exec(match)].query));
    check(25, eventsOfHosts([0, 700, 5 * minute]), agents, fc.nat(9000), cut, (events, senders, jitter, at) => {
      const { matches, found, stats } = outcomeOf(module, asDelivered(events, senders, jitter), {}, at);
      for (const match of matches.filter(({ kind }) => kind === "sequence")) {
        const present = match.events.filter(Boolean);
        assert.equal(present, byTime(sortedBy(present, ({ id }) => id)));
        assert.ok(present.at(-1)["@timestamp"] - present[0]["@timestamp"] <= spans.get(match.rule));
      }
      if (stats.late === 0) assert.equal(ofSequences(found), ofSequences(truth(events)));
    });
  }
});

test("no absence is reported against evidence that has arrived, whatever the order", async () => {
  const shapes = ["[A] ![B]", "![B] [A]", "[A] ![B] [A]"];
  const stages = (shape) => shape.replaceAll("A", "any where s == 0").replace("B", "any where s == 1");
  const queries = shapes.map((shape) => `sequence by host.id with maxspan=3s ${stages(shape)}`);
  const module = await load(asRules(queries));
  let released = 0;
  check(150, eventsOfHosts([0, 700]), fc.nat(9000), cut, (events, jitter, at) => {
    const arrived = [];
    function onMatch({ rule, keys: [key], events: found }) {
      const [first, last] = found.filter(Boolean).map((event) => event["@timestamp"]);
      const [from, to] = [
        [first, first + 3001],
        [first - 3001, first],
        [first, last],
      ][rule.slice(1)];
      const isEvidence = (event) => event.s.includes(1) && event.host.id === key && event["@timestamp"] > from;
      assert.equal(
        arrived.filter((event) => isEvidence(event) && event["@timestamp"] < to),
        [],
        rule,
      );
      released++;
    }
    let detector = module.createDetector({ onMatch });
    sortedBy(events, ({ real, delay }) => real + delay * jitter).forEach((event, index) => {
      if (index === at) detector = module.createDetector({ onMatch, state: detector.snapshot() });
      detector.push(event);
      arrived.push(event);
    });
  });
  assert.ok(released > scaled(1000));
});

test("a bound that is reached adds no absence to those of the whole stream", async () => {
  const queries = ["[any where s == 0] ![any where s == 1]", "![any where s == 1] [any where s == 0]"];
  const module = await load(asRules(queries.map((query) => `sequence by process.entity_id with maxspan=8s ${query}`)));
  check(
    60,
    eventsOfHosts(skews),
    agents,
    fc.integer({ min: 1, max: 6 }),
    fc.constantFrom(0, 4000),
    cut,
    (events, senders, maxKeys, maxLateness, at) => {
      const whole = outcomeOf(module, byTime(events)).found;
      const { found, stats } = outcomeOf(
        module,
        asDelivered(events, senders, maxLateness),
        { maxKeys, maxLateness },
        at,
      );
      assert.equal(
        found.filter((match) => !whole.includes(match)),
        [],
      );
      assert.ok(found.length === whole.length || stats.evicted > 0);
    },
  );
});

test("real time releases all that silent sources hold, and nothing false", () => {
  const { module, truth } = ofOneHost;
  check(25, eventsOfHosts(skews), cut, (events, at) => {
    const found = [];
    const onMatch = ({ rule, keys, events }) => found.push(JSON.stringify([rule, keys, events.map((e) => e && e.id)]));
    const options = { maxLateness: 5000, onMatch };
    const arrivalOf = ({ real, delay }) => real + delay * 4000;
    let detector = module.createDetector(options);
    let now = startOfTime;
    sortedBy(events, arrivalOf).forEach((event, index) => {
      for (; now + 500 <= arrivalOf(event); now += 500) detector.elapse(500);
      if (index === at) detector = module.createDetector({ ...options, state: detector.snapshot() });
      detector.push(event);
    });
    for (let tick = 0; tick < 70; tick++) detector.elapse(second);
    assert.equal(found.sort(), truth(events));
  });
});

test("one wrong timestamp costs that event and no more", () => {
  const { module, rules, truth } = ofOneHost;
  const wrongTimes = fc.constantFrom(0, Date.UTC(2036, 0, 1));
  const isBounded = (match) => /^sequence.*maxspan(?!.* of )/.test(rules[/\d+/.exec(match)].query);
  const place = fc.integer({ min: 40, max: 80 });
  check(
    40,
    eventsOfHosts(),
    wrongTimes,
    place,
    fc.constantFrom(0, 4000),
    cut,
    (events, time, index, maxLateness, at) => {
      const delivered = sortedBy(events, ({ real, delay }) => real + delay * maxLateness);
      delivered.splice(index, 0, { ...delivered[index], id: 999, "@timestamp": time, s: [0, 1, 2, 3] });
      const { found, stats } = outcomeOf(module, delivered, { maxLateness }, at);
      assert.equal(found.filter(isBounded), truth(events).filter(isBounded));
      assert.is(stats.late + stats.untimed, 1);
    },
  );
});

test("a clock that is set back or forward for good is followed", async () => {
  const rules = ["[any where s == 1] [any where s == 2]", "[any where s == 1] ![any where s == 3]"];
  const module = await load(rules.map((stages) => `sequence by k with maxspan=5s ${stages}`));
  const changes = fc.constantFrom(-day, -10 * minute, -30 * second, 10 * minute, day, 3650 * day);
  check(40, changes, fc.constantFrom(0, 2000), fc.nat(99), (change, maxLateness, at) => {
    const turns = Array.from({ length: 50 }, (_, turn) => {
      const t = turn * 7 + (turn >= 20 ? change / 1000 : 0);
      return [1, 2, turn % 2 ? 3 : 0].map((s, step) => ({ k: turn % 3, s, t: t + step, host: { id: "a" } }));
    });
    const events = numbered(turns.flat());
    const { matches } = outcomeOf(module, events, { maxLateness }, at);
    const firstIds = (rule) =>
      sortedBy(
        matches.flatMap((match) => (match.rule === rule ? match.events[0].id : [])),
        Number,
      );
    assert.equal(
      firstIds("rule-1"),
      events.flatMap(({ id, s }) => (s === 1 ? id : [])),
    );
    assert.equal(
      firstIds("rule-2"),
      events.flatMap(({ id }) => (id % 6 === 1 ? id : [])),
    );
    const { detector, found } = watch(module, { maxLateness });
    events.forEach(detector.push);
    assert.ok(found.some(([id, absent]) => id === 139 && absent === null));
  });
});

test("sources count against maxKeys", async () => {
  const { detector } = watch(await load("sequence by k [any where false] [any where false]"), {
    maxKeys: hosts.length,
  });
  const sizeAfter = (count) => {
    for (let host = 0; host < count; host++) detector.push({ "@timestamp": startOfTime, host: { id: host } });
    return detector.snapshot().length;
  };
  assert.ok(sizeAfter(10) * 1.2 > sizeAfter(5000));
});

test.run();
