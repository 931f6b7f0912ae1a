// Evidence of a `![..]` that comes in order is kept in a cheaper form, which must serve a straggler just as well.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { numbered, watch } from "./support/run.js";
import { outcomeOf } from "./support/streams.js";

const absences = await load("sequence by k with maxspan=10s [any where s == 1] ![any where s == 2]");
const opening = (host, t, k = 0) => ({ t, host: { id: host }, k, s: 1 });
const evidence = (host, t, k = 0) => ({ t, host: { id: host }, k, s: 2 });
const evidenceOfOtherKeys = (count, t) => Array.from({ length: count }, (_, k) => evidence("a", t, k + 1));

for (const [name, drafts, expected, options] of [
  ["a straggler meets its key's evidence", [evidence("a", 3), evidence("a", 4, 1), opening("a", 1)], [0, 1]],
  ["a straggler meets no other key's evidence", [evidence("a", 3, 1), opening("b", 1)], [1, 0]],
  ["a straggler meets no evidence from before it", [evidence("a", 0), evidence("a", 4, 1), opening("b", 1)], [1, 0]],
  ["a straggler meets no evidence from after its window", [evidence("a", 12), opening("b", 1)], [1, 1]],
  ["evidence outlasts that of many keys", [evidence("a", 2), ...evidenceOfOtherKeys(1100, 3), opening("b", 1)], [0, 1]],
  ["evidence out of order hides none", [evidence("a", 5), evidence("b", 2, 1), opening("c", 4)], [0, 1]],
  [
    "a slow host raises no alert for a key whose evidence has come all along",
    [...[2, 10, 18, 26, 34].map((t) => evidence("a", t)), opening("b", 1)],
    [0, 1],
  ],
  [
    "evidence from before a clock was set back costs no alert",
    [evidence("b", 0, 1), evidence("a", 20), evidence("b", 21, 1), evidence("b", 22, 1), opening("a", -600)].concat(
      evidenceOfOtherKeys(8, -599),
    ),
    [1, 8],
  ],
  [
    "evidence that maxKeys has dropped raises no alert for a late event",
    [evidence("a", 2), ...evidenceOfOtherKeys(3, 3), opening("a", 1)],
    [0, 1],
    { maxKeys: 2 },
  ],
]) {
  test(name, () => {
    for (const cut of [-1, 1, drafts.length - 1]) {
      const { stats } = outcomeOf(absences, numbered(drafts), options, cut);
      assert.equal([stats.matches, stats.late], expected, `with a snapshot before event ${cut}`);
    }
  });
}

test("the end of a stream leaves no evidence for the next", () => {
  const { detector, found } = watch(absences);
  const [first, second] = numbered([evidence("a", 3), opening("a", 1)]);
  detector.push(first);
  detector.end();
  detector.push(second);
  detector.end();
  assert.equal(found, [[2, null]]);
});

test("evidence that has expired leaves the snapshot", () => {
  const sizeAfter = (count) => {
    const { detector } = watch(absences);
    numbered(Array.from({ length: count }, (_, t) => evidence("a", t, t % 3))).forEach(detector.push);
    return JSON.stringify(detector.snapshot()).length;
  };
  assert.ok(sizeAfter(900) < 2 * sizeAfter(20));
});

test.run();
