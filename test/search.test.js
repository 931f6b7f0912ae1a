import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { search } from "eqlc/runtime";
import { numbered } from "./support/run.js";

const twelve = numbered(Array.from({ length: 12 }, () => ({}))).reverse();
const idsIn = ({ hits }) =>
  (hits.events ?? hits.sequences.flatMap(({ events }) => events)).map(({ _source }) => _source.id);
const find = async (query, events, options, compileOptions) =>
  idsIn(search(await load(query, compileOptions), events, options));

test("size keeps the latest ten, in ascending order", async () => {
  assert.equal(await find("any where true", twelve), [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  assert.equal(await find("any where true", twelve, { size: 2, resultPosition: "head" }), [1, 2]);
  assert.equal(await find("any where true", twelve, { size: 0 }), []);
});

test("size applies before head and tail, from the end that the first names", async () => {
  assert.equal(await find("any where true | head 9 | tail 2", twelve, { size: 4 }), [3, 4]);
  assert.equal(await find("any where true | tail 9 | head 2", twelve, { size: 4 }), [9, 10]);
});

test("events of one time go by tiebreaker, missing last, then by arrival", async () => {
  const events = numbered([{}, { n: 10 }, {}, { n: 9 }].map((event) => ({ ...event, t: 0 })));
  assert.equal(await find("any where true", events, {}, { tiebreakerField: "n" }), [4, 2, 1, 3]);
  assert.equal(await find("sequence [any where true] with runs=4", events, {}, { tiebreakerField: "n" }), [4, 2, 1, 3]);
});

test("sequences are placed by their last event, then by key", async () => {
  const events = numbered([
    { k: 10, s: 1 },
    { k: 9, s: 1 },
    { k: 1, s: 1 },
    { k: [10, 9], s: 2 },
    { k: 1, s: 2 },
  ]);
  const query = "sequence by k with maxspan=1m [any where s == 1] [any where s == 2] ![any where false]";
  const { hits } = search(await load(query), events.values());
  assert.equal(
    hits.sequences.map(({ join_keys }) => join_keys),
    [[9], [10], [1]],
  );
  assert.equal(hits.sequences[0].events[2], { _index: "", _id: "", _source: {}, missing: true });
  assert.equal(hits.total, { value: 3, relation: "eq" });
});

test("samples are ordered by key, null first, and size keeps the first", async () => {
  const events = numbered([{ k: "b" }, { k: "b" }, { k: "a" }, { k: "a" }, {}, {}]);
  assert.equal(await find("sample by ?k [any where true] [any where true]", events, { size: 2 }), [5, 6, 3, 4]);
});

test("a sequence with no keys has no join_keys", async () => {
  assert.equal(
    Object.keys(search(await load("sequence [any where true] [any where true]"), twelve).hits.sequences[0]),
    ["events"],
  );
});

test("counts come as rows, and after other pipes size keeps the first", async () => {
  const { hits } = search(await load("any where true | count id > 3"), twelve);
  assert.equal(hits, {
    total: { value: 2, relation: "eq" },
    counts: [
      { _count: 3, _keys: [false], _percent: 0.25 },
      { _count: 9, _keys: [true], _percent: 0.75 },
    ],
  });
  assert.equal(await find("any where true | filter id > 3", twelve, { size: 2 }), [4, 5]);
  assert.equal(await find("any where true | unique id | tail 11", twelve, { size: 2 }), [2, 3]);
});

test("every pipe sees results in the order of a search", async () => {
  const events = numbered([
    { k: 1, s: 1 },
    { k: 2, s: 1 },
    { k: 2, s: 2 },
    { k: 1, s: 2 },
  ]);
  const query = "sequence by k with maxspan=5s [any where s == 1] [any where s == 2] ![any where false]";
  assert.equal(await find(`${query} | filter true | head 1`, events), [2, 3, undefined]);
  assert.equal(await find(["any where id < 4 | sort -id", "any where false"], twelve), [3, 2, 1]);
});

test("bad options are refused", async () => {
  const module = await load("any where true");
  assert.throws(() => search(module, [], { size: -1 }), /size/);
  assert.throws(() => search(module, [], { resultPosition: "middle" }), /resultPosition/);
});

test.run();
