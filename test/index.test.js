import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { anyQuery, asRules, eventStream } from "./support/arbitraries.js";
import { scaled } from "./support/length.js";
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
  await fc.assert(property, { ...seeded(scaled(30)), endOnFailure: true });
  assert.ok(matchCount > scaled(1000), "the rules must match often for the comparison to mean anything");
});

test("a pack reads each field once an event", async () => {
  const query = 'any where (p.a : "x*" or length(p.a) > 9 or p.b == 1) and p.a != "y"';
  const module = await loadWith([query, `${query} and p.b > 0`], {}, { index: true });
  const reads = [];
  const counting = (target) => new Proxy(target, { get: (_, key) => (reads.push(key), target[key]) });
  assert.ok(module.matches(counting({ p: counting({ a: "q", b: 1, c: 2 }) })));
  assert.equal(reads, ["p", "a", "b"]);
});

test.run();
