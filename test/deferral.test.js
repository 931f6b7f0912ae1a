// A pack holds an event untested while the rules that could want it have not started. That must change no match.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { asRules } from "./support/arbitraries.js";
import { loadWith, seeded, seededUpTo, startOfTime, watch } from "./support/run.js";
import { agents, asDelivered, byTime, correlationBy, hosts, outcomeOf, sortedBy } from "./support/streams.js";

const maxLateness = 4000;
const length = 4000;

/** Each rule starts only on a value that is rare, and its later stages are common. */
function rulesBy(...keys) {
  const queries = fc.sample(correlationBy(fc.constantFrom(...keys)), seeded(40));
  return asRules(
    queries.map((query, index) => query.replace(/(?<!!\s*)\[any where s == \d/, `[any where s == ${4 + (index % 2)}`)),
  );
}

const events = fc.infiniteStream(fc.noBias(fc.nat(9999))).map((numbers) => {
  const below = (limit) => numbers.next().value % limit;
  let real = startOfTime;
  return Array.from({ length }, (_, index) => {
    real += below(3) * 150;
    const host = hosts[below(hosts.length)];
    const process = { entity_id: `${host}/${below(3)}`, parent: { entity_id: `${host}/${below(3)}` } };
    const s = [below(4), ...(below(150) === 0 ? [4 + below(2)] : [])];
    const fields = { s, k: below(2), user: below(2), delay: below(1000) / 1000 };
    return { id: index + 1, "@timestamp": real, real, host: { id: host }, process, ...fields };
  });
});

async function checkAgainstSorted(rules, deliver) {
  const module = await load(rules, { tiebreakerField: "id" });
  const plain = await loadWith(rules, { tiebreakerField: "id", sourceField: "none" }, { index: false });
  const property = fc.property(events, agents, fc.nat(length), (stream, senders, cut) => {
    const { found, stats } = outcomeOf(module, deliver(stream, senders), { maxLateness }, cut);
    assert.ok(found.length > 50);
    assert.equal([found, stats.late], [outcomeOf(plain, byTime(stream)).found, 0]);
  });
  fc.assert(property, { ...seededUpTo(20), endOnFailure: true });
}

test("a first stage that arrives after the later ones finds them, in each host's own order", () =>
  checkAgainstSorted(rulesBy("by host.id", "by host.id, k", "by process.entity_id"), (stream, senders) =>
    asDelivered(stream, senders, maxLateness),
  ));

test("and with keys that hosts share", () =>
  checkAgainstSorted(rulesBy("", "by k", "by k, user"), (stream) =>
    sortedBy(stream, ({ real, delay }) => real + delay * maxLateness),
  ));

test("the matches of one event come in the order of the rules, whichever started first", async () => {
  const rules = Array.from({ length: 6 }, (_, rule) => `sequence [any where s == ${rule}] [any where s == 9]`);
  const at = (seconds, s) => ({ "@timestamp": startOfTime + seconds * 1000, s });
  const busy = Array.from({ length: 1000 }, (_, second) => at(second, 9));
  const stream = [...busy, at(2003, 9), at(2002, 4), at(2001, 1)];
  const { matches } = outcomeOf(await load(asRules(rules)), stream, { maxLateness });
  assert.equal(
    matches.map(({ events: [{ s }] }) => s),
    [1, 4],
  );
});

const pairsBy = (keys) =>
  asRules(Array.from({ length: 6 }, (_, rule) => `sequence ${keys} [any where s == ${rule}] [any where s == 9]`));
const from = (host, seconds, s, id) => ({
  "@timestamp": startOfTime + seconds * 1000,
  id,
  host: { id: host },
  process: { entity_id: "p" },
  user: "u",
  s,
});
const unwanted = Array.from({ length: 2000 }, (_, second) => from("a", second - 2000, 8));

for (const [keys, stream, options] of [
  ["by host.id", [...unwanted, from("a", 2, 9), from("a", 1, 0)]],
  ["by process.entity_id", [...unwanted, from("a", 2, 9), from("a", 1, 0)]],
  ["by process.entity_id", [from("a", 2, 9), from("b", 1, 0)]],
  ["by process.entity_id", [...unwanted, from("a", 2, 9), from("b", 1, 0)], { sourceField: "host.id" }],
  ["by process.entity_id", [...unwanted, from("a", 1, 9, 2), from("a", 1, 0, 1)], { tiebreakerField: "id" }],
  ["by ?host.id", [...unwanted, { ...from("a", 2, 9), host: { name: "a" } }, { ...from("b", 1, 0), host: null }]],
  ["by user", [...unwanted, from("a", 2, 9), from("b", 1, 0)]],
]) {
  test(`a start behind its key is counted: ${keys}, ${stream.length} events, ${Object.keys(options ?? {})}`, async () => {
    const { stats } = outcomeOf(await load(pairsBy(keys), options), stream);
    assert.equal([stats.matches, stats.late], [0, 1]);
  });
}

test("a start is counted if a silence has released a later event of its host", async () => {
  const { detector } = watch(await load(pairsBy("by host.id")), { maxLateness });
  [...unwanted, from("a", 2, 9)].forEach(detector.push);
  detector.elapse(0);
  detector.elapse(maxLateness * 2);
  detector.push(from("a", 1, 0));
  detector.end();
  assert.is(detector.stats().late, 1);
});

test("with no waiting, stages that rest for good change no match and no count", async () => {
  const rules = rulesBy("by host.id", "by host.id, k", "by process.entity_id");
  const [module, plain] = [await load(rules), await loadWith(rules, {}, { index: false })];
  const property = fc.property(events, agents, fc.nat(length), (stream, senders, cut) => {
    const delivered = asDelivered(stream, senders, 0);
    const [{ found, stats }, expected] = [outcomeOf(module, delivered, {}, cut), outcomeOf(plain, delivered)];
    assert.ok(found.length > 50);
    assert.equal([found, stats], [expected.found, expected.stats]);
  });
  fc.assert(property, { ...seededUpTo(20), endOnFailure: true });
});

test.run();
