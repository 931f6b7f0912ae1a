import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { detect, idsOf, numbered, seeded, seededUpTo, watch } from "./support/run.js";

const range = (count, make = (n) => n) => Array.from({ length: count }, (_, n) => make(n));

test("two long arrays are equal if only their last items are", async () => {
  const { matches } = await load('any where a == b and concat(a, "x") == concat(b, "x") and a in~ (b, "none")');
  assert.ok(matches({ a: range(3000), b: range(3000, (n) => `${5998 - n}`) }));
  assert.not(matches({ a: range(3000), b: range(3000, (n) => `${5999 - n}`) }));
});

for (const rules of [["any where a > b"], ["any where a > b", "any where false | count"]]) {
  test(`combinations that are left untried are counted, among ${rules.length}`, async () => {
    const module = await load(rules);
    const { detector } = watch(module);
    const wide = { a: range(2000), b: range(2000, (n) => n + 2000) };
    module.matches?.(wide);
    detector.push({ a: [1, 2], b: [3, 4] });
    assert.is(detector.stats().evicted, 0);
    detector.push(wide);
    assert.is(watch(module, { state: detector.snapshot() }).detector.stats().evicted, 1);
  });
}

test("onMatch may push again and again into a lone rule's detector", async () => {
  const detector = (await load("any where true")).createDetector({
    onMatch: ({ events: [{ left }] }) => left > 0 && detector.push({ left: left - 1 }),
  });
  detector.push({ left: 100_000 });
  assert.is(detector.stats().matches, 100_001);
});

test("a long list finds what its patterns find one by one", async () => {
  const text = (most, ...letters) =>
    fc
      .array(fc.constantFrom("a", "B", "c", "É", "😀", ...letters), { minLength: 5, maxLength: most })
      .map((parts) => parts.join(""));
  const patterns = fc
    .sample(text(12, "*", "?"), seeded(200))
    .filter((pattern) => pattern.replace(/[*?]/g, "").length > 4);
  const words = fc.sample(text(9), seeded(200));
  const lists = [patterns, ...["*_", "_*", "*_*"].map((form) => words.map((word) => form.replace("_", word)))];
  const texts = fc.sample(text(14, "b", "é"), seeded(1500)).concat(words);
  for (const operator of ["like", ":"]) {
    for (const list of lists) {
      const sources = list.map((pattern) => pattern.replaceAll("*", ".*").replaceAll("?", "."));
      const expected = new RegExp(`^(?:${sources.join("|")})$`, operator === ":" ? "iu" : "u");
      const { matches } = await load(`any where a ${operator} (${list.map((pattern) => JSON.stringify(pattern))})`);
      const found = texts.filter((a) => matches({ a }));
      assert.ok(found.length > 0 && found.length < texts.length);
      assert.equal(
        found,
        texts.filter((a) => expected.test(a)),
      );
    }
  }
});

test("blocks may overlap and come in any order", async () => {
  const blocks = fc.sample(fc.tuple(fc.nat(255), fc.integer({ min: 28, max: 32 })), seeded(25));
  const listed = blocks.flatMap(([last, bits]) => [
    `"10.0.0.${last}/${bits}"`,
    `"fe80::${last.toString(16)}/${bits + 96}"`,
  ]);
  const { matches } = await load(`any where cidrMatch(ip, ${listed})`);
  for (const last of range(256)) {
    const expected = blocks.some(([first, bits]) => first >> (32 - bits) === last >> (32 - bits));
    assert.equal(
      [matches({ ip: `10.0.0.${last}` }), matches({ ip: `fe80::${last.toString(16)}` })],
      [expected, expected],
    );
  }
});

test("deep ancestors follow the marks and links as they change", async () => {
  const module = await load("any where ask and descendant of [any where mark]");
  const link = (id, parent, fields) => ({ process: { entity_id: id, parent: { entity_id: parent } }, ...fields });
  const change = fc.record({
    id: fc.nat(199),
    parent: fc.option(fc.nat(260), { freq: 2 }),
    mark: fc.nat(29).map((n) => n === 15),
  });
  const property = fc.property(fc.array(change, { minLength: 60, maxLength: 60 }), (changes) => {
    const events = numbered([
      ...range(200, (id) => link(id, id + 1)),
      ...changes.flatMap(({ id, parent, mark }) => [link(id, parent, { mark }), link(0, null, { ask: true })]),
    ]);
    const parents = new Map();
    const marked = new Set();
    const expected = events.flatMap(({ id, process, mark, ask }) => {
      const [own, parent] = [process.entity_id, process.parent.entity_id];
      if (parent !== null && parent !== own) parents.set(own, parent);
      if (mark) marked.add(own);
      const line = new Set([own]);
      for (const ancestor of line) if (parents.has(ancestor)) line.add(parents.get(ancestor));
      return ask && [...line].slice(1).some((ancestor) => marked.has(ancestor)) ? [[id]] : [];
    });
    assert.equal(detect(module, events).map(idsOf), expected);
  });
  fc.assert(property, seededUpTo(100));
});

test.run();
