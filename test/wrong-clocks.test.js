import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { numbered, seeded, watch } from "./support/run.js";

const module = await load(
  Object.entries({
    pair: "[a where true] [b where true]",
    leading: "![c where true] [d where true]",
    trailing: "[e where true] ![c where true]",
    between: "[f where true] ![c where true] [g where true]",
  }).map(([id, stages]) => ({ id, query: `sequence by k with maxspan=5s ${stages}` })),
  { categoryField: "category" },
);

/** A step is a category, with its time in seconds and perhaps a key, or the word tick. */
function matchesOf(steps, options) {
  const found = [];
  const onMatch = ({ events }) =>
    found.push(
      events
        .filter(Boolean)
        .map(({ step }) => step)
        .join("+"),
    );
  let detector = module.createDetector({ ...options, onMatch });
  for (const step of steps.split(" ")) {
    const [category, t, k = "k"] = step.split(/[@/]/);
    if (step === "tick") detector.elapse(250);
    else detector.push(numbered([{ category, k, step, t: Number(t) }])[0]);
    detector = module.createDetector({ ...options, onMatch, state: detector.snapshot() });
  }
  detector.end();
  return found.join(" ");
}

for (const [name, steps, expected, options] of [
  ["a first event far ahead keeps no slot from the next", "a@3e8 a@0 b@1", "a@0+b@1"],
  ["a first event far ahead hides no evidence", "c@3e8 c@0 x@1 d@2", ""],
  ["a first event far ahead costs no alert", "x@3e8 d@0 x@1", "d@0"],
  ["evidence counts from the first event after a clock is set back", "c@0 c@1 c@-600 c@-597 x@-596 d@-593", ""],
  [
    "a stale partial match blocks no other after a clock is set back",
    "a@0 a@-600 b@-599 a@-590 b@-589",
    "a@-600+b@-599 a@-590+b@-589",
  ],
  ["a window waits until a clock that was set back is followed", `x@0 e@-600${" x@-590".repeat(7)}`, "e@-600"],
  [
    "two clocks that take turns under one name both keep their partial matches and evidence",
    `a@600/x c@600${" x@0".repeat(8)} e@1/y a@2 b@3 b@601/x d@602${" x@20".repeat(8)} d@606`,
    "a@2+b@3 e@1/y a@600/x+b@601/x d@606",
  ],
  ["two stragglers close no window whose evidence was freed", "c@1 x@600 e@0 x@10 x@601", ""],
  ["a tick does not let a wrong date displace a partial match", "x@0 a@1 tick a@3e8 tick tick b@2", "a@1+b@2"],
  ["a tick does not let a wrong date hide evidence", "x@0 c@1 tick c@3e8 tick tick d@2", ""],
  ["an event of 1970 leaves the partial match in its slot", "a@0 a@-1e9 b@1 b@2", "a@0+b@1"],
  [
    "a match that the bound has hurried waits for its evidence",
    "f@0 g@3 f@4/other c@1",
    "",
    { maxKeys: 1, maxLateness: 5000 },
  ],
]) {
  test(name, () => assert.is(matchesOf(steps, options), expected));
}

test("evidence that comes out of order cancels just the waiting matches in whose gap it lies", async () => {
  const gapped = await load(
    "sequence with maxspan=5s [any where s == 1] ![any where s == 2] [any where s == 3] ![any where s == 4]",
  );
  const times = (most) => fc.uniqueArray(fc.nat(20), { maxLength: most });
  const property = fc.property(times(12), times(6), times(6), (starts, early, late) => {
    const { detector, found } = watch(gapped, { maxSilence: Infinity });
    const push = (id, t, s) => detector.push({ ...numbered([{ host: { id }, t, s }])[0], id: t });
    // Each pair has a host of its own, which then falls silent, so its window stays open.
    const pushPair = (start) => [1, 3].forEach((s) => push(start, start * 3 + s - 1, s));
    const inOrder = starts.sort((left, right) => left - right);
    const isFirstHalf = (start) => start <= 10;
    inOrder.filter(isFirstHalf).forEach(pushPair);
    early.filter(isFirstHalf).forEach((start) => push(`early ${start}`, start * 3 + 1, 2));
    inOrder.filter((start) => !isFirstHalf(start)).forEach(pushPair);
    late.forEach((start) => push(`late ${start}`, start * 3 + 1, 2));
    detector.end();
    const spared = inOrder.filter((start) => !late.includes(start) && !(isFirstHalf(start) && early.includes(start)));
    assert.equal(
      found.map(([first]) => first / 3),
      spared,
    );
  });
  fc.assert(property, seeded(300));
});

test.run();
