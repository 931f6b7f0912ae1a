import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { anyQuery, asRules, eventStream } from "./support/arbitraries.js";
import { detect, idsOf, loadWith, seeded } from "./support/run.js";

test("a pack gives what its rules give one by one, with the index and all shortcuts off", async () => {
  let matchCount = 0;
  const property = fc.asyncProperty(
    fc.array(anyQuery, { minLength: 12, maxLength: 20 }),
    eventStream(),
    async (queries, events) => {
      const rules = asRules(queries);
      const ofPack = detect(await loadWith(rules, {}, { index: true }), events);
      for (const rule of rules) {
        const expected = detect(await loadWith(rule, {}, { shortcuts: false }), events).map(idsOf);
        assert.equal(ofPack.filter((match) => match.rule === rule.id).map(idsOf), expected, rule.query);
        assert.equal(detect(await loadWith(rule), events).map(idsOf), expected, rule.query);
        matchCount += expected.length;
      }
    },
  );
  await fc.assert(property, { ...seeded(30), endOnFailure: true });
  assert.ok(matchCount > 1000, "the rules must match often for the comparison to mean anything");
});

test("the index reads no field that only other categories' rules use", async () => {
  const queries = Array.from(
    { length: 20 },
    (_, n) => `${n % 2 ? "file" : "process"} where ${n % 2 ? "path" : "name"} : "*v${n}x*"`,
  );
  const module = await loadWith(asRules(queries));
  let reads = 0;
  const event = {
    event: { category: "process" },
    name: "-V4X-",
    get path() {
      return `${reads++}`;
    },
  };
  assert.equal(
    detect(module, [event]).map(({ rule }) => rule),
    ["r4"],
  );
  assert.is(reads, 0);
});

for (const internal of [{}, { index: true }]) {
  test(`each field is read once an event ${JSON.stringify(internal)}`, async () => {
    const module = await loadWith(
      'any where (p.a : "x*" or length(p.a) > 9 or p.b == 1) and p.a != "y" and p.a[0] != "z"',
      {},
      internal,
    );
    const reads = [];
    const counting = (target) => new Proxy(target, { get: (_, key) => (reads.push(key), target[key]) });
    assert.ok(module.matches(counting({ p: counting({ a: "q", b: 1 }) })));
    assert.equal(reads, [...new Set(reads)]);
  });
}

test.run();
