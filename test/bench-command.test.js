import { test } from "uvu";
import * as assert from "uvu/assert";
import { race } from "../dist/bench/timing.js";
import { eqlc, folderWith, ndjson } from "./support/cli.js";

const rules = Object.fromEntries(
  Array.from({ length: 14 }, (_, n) => [`rules/r${n}.eql`, `any where name : "*tool${n}x*" and n > 1`]),
);
const cwd = folderWith({
  ...rules,
  "rules/wide.eql": 'any where name != "tool3x"',
  "events.ndjson": ndjson([{ name: "tool3x", n: 1 }, { name: "tool3x", n: 2 }, { name: "other" }]),
});

test("bench counts each rule's candidates and matches, and marks what the index cannot narrow", () => {
  const report = JSON.parse(eqlc(["bench", "rules", "events.ndjson", "--json"], { cwd }).stdout);
  const outline = (id) =>
    report.rules
      .filter((rule) => rule.id === id)
      .map(({ candidates, matches, narrowed }) => [candidates, matches, narrowed]);
  assert.equal(["r3", "r4", "wide"].flatMap(outline), [
    [2, 1, true],
    [0, 0, true],
    [3, 1, false],
  ]);
  assert.equal([report.events, report.matches], [3, 2]);
  assert.equal(Object.keys(report.latencyMicroseconds), ["p50", "p90", "p99", "p999", "max"]);
  assert.match(eqlc(["bench", "rules", "events.ndjson"], { cwd }).stdout, /^wide .* 3 +1 +not narrowed$/m);
});

test("a benchmark fails if its contenders disagree", () => {
  assert.throws(() => race({ one: () => 1, parser: () => null, other: () => 2 }), /one 1, other 2/);
});

test.run();
