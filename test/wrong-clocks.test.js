import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { numbered } from "./support/run.js";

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

test.run();
