import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ndjson } from "./support/cli.js";
import { rowsToRun } from "./support/length.js";
import { read } from "./support/read-events.js";

const events = [1, 2, 3].map((n) => ({ n, text: 'a "]}" b' }));
const hits = events.map((_source) => ({ _index: "logs", _source }));
const columns = [
  { name: "n", type: "long" },
  { name: "text", type: "keyword" },
];
const rowsOf = (list) => list.map(({ n, text }) => [n, text]);
const pretty = (value) => JSON.stringify(value, null, 2);
const outcome = ({ events, problems, warnings }) => ({ events, problems, warnings });
const clean = (events) => ({ events, problems: [], warnings: [] });

const envelopes = {
  CloudTrail: (Records) => ({ Records }),
  CloudWatch: (logEvents) => ({ messageType: "DATA_MESSAGE", subscriptionFilters: ["a"], logEvents }),
  "Azure's logs": (records) => ({ records }),
  Graph: (value) => ({ "@odata.context": "x", value, "@odata.nextLink": "y" }),
  "a pipeline test": (events) => ({ events }),
  "its expected output": (list) => ({ expected: [null, ...list] }),
  _simulate: (list) => ({ docs: list.map((_source) => ({ doc: { _source } })) }),
  "ES|QL": (list) => ({ took: 1, columns, values: rowsOf(list) }),
  "Log Analytics": (list) => ({ tables: [{ name: "PrimaryResult", columns, rows: rowsOf(list) }] }),
  "an async search": (list) => ({ id: "x", response: { hits: { hits: list.map((_source) => ({ _source })) } } }),
};

// 18 MB
const many = Array.from({ length: 180 }, (_, n) => ({ n, text: "x".repeat(100_000) }));

for (const [name, wrap] of Object.entries(envelopes)) {
  test(`${name}: on a line, indented, in an array, and one after another`, async () => {
    const [first, second] = [wrap(events.slice(0, 1)), wrap(events.slice(1))];
    for (const text of [
      ndjson([first, wrap([]), second]),
      pretty(wrap(events)),
      pretty([first, second]),
      JSON.stringify(first) + JSON.stringify(second),
    ])
      assert.equal(outcome(await read(text)), clean(events));
  });

  test(`${name}: cut short, it gives what it has`, async () => {
    const text = JSON.stringify(wrap(events));
    for (const before of ["", ndjson([wrap([])])]) {
      const { events: found, problems } = await read(before + text.slice(0, text.lastIndexOf("a \\")));
      assert.equal([found, problems.length], [events.slice(0, 2), 1]);
    }
  });
}

for (const [name, wrap] of rowsToRun(Object.entries(envelopes))) {
  test(`${name}: past the limit for one event`, async () => {
    const { events: found, problems } = await read(pretty(wrap(many)) + pretty(wrap(events)));
    assert.equal([found.map(({ n }) => n), problems], [[...many, ...events].map(({ n }) => n), []]);
  });
}

test("a long envelope is read among lines, from gzip, and when it ends just past the limit", async () => {
  const lines = await read(`${ndjson([events[0], { Records: many }, events[1]])}{oops\n`);
  assert.equal([lines.events.length, lines.problems.map((text) => text.slice(0, 9))], [182, ["a.json:4:"]]);
  assert.is((await read(gzipSync(JSON.stringify({ Records: many }), { level: 1 }))).events.length, 180);
  const half = { text: "x".repeat(8 * 1024 * 1024) };
  assert.equal(outcome(await read(JSON.stringify({ Records: [half, half] }))), clean([half, half]));
});

test("a bad item of an envelope costs only itself, and has its line", async () => {
  const { events: found, problems } = await read('{"Records": [\n{"n":1},\n{"n":oops},\n{"n":3}\n]}');
  assert.equal([found, problems.map((text) => text.slice(0, 9))], [[{ n: 1 }, { n: 3 }], ["a.json:3:"]]);
});

test("an event that has a list named as an envelope's stays an event", async () => {
  for (const event of [
    { records: events, "@timestamp": "2026-03-04T10:00:00Z" },
    { value: events, name: "setting" },
    { Records: [1, 2] },
    { columns: ["a"], values: [[1]] },
    { fields: { env: "a" } },
  ])
    assert.equal(outcome(await read(ndjson([event, event]))), clean([event, event]));
});

test("an unknown envelope is named with its flag, which reads it at any size", async () => {
  const wrap = (items) => JSON.stringify({ tags: [1], data: { items }, total: 3 });
  assert.match((await read(wrap(events))).warnings[0], "--events-at data.items");
  const refused = await read(wrap(many));
  assert.equal([refused.events, refused.problems.length], [[], 1]);
  assert.match(refused.problems[0], /16 MB.*--events-at data\.items$/);
  const eventsAt = "data.items";
  assert.equal(outcome(await read(wrap(events), { eventsAt })), clean(events));
  assert.is((await read(wrap(many), { eventsAt })).events.length, 180);
  assert.equal((await read(pretty({ data: [{ items: events }, { items: [{ n: 4 }] }] }), { eventsAt })).events, [
    ...events,
    { n: 4 },
  ]);
  assert.match((await read(ndjson(events), { eventsAt })).warnings[0], "no list data.items");
});

test("an event with a time needs a long list to be doubted", async () => {
  const withList = (length) => JSON.stringify({ "@timestamp": 1, calls: Array(length).fill({}) });
  assert.equal((await read(withList(3))).warnings, []);
  assert.match((await read(withList(30))).warnings[0], "--events-at calls");
});

test("the hits of a response on a live input do not wait for its end", async () => {
  const text = JSON.stringify({ took: 1, hits: { hits } });
  const found = [];
  let foundEarly;
  async function* readStdin() {
    yield Buffer.from(text.slice(0, -3).replace("{", "{\n"));
    foundEarly = found.length;
    yield Buffer.from(text.slice(-3));
  }
  const { scanEvents } = await import("../dist/files/events/index.js");
  await scanEvents(
    ["-"],
    {},
    { readStdin, onEvent: (event) => found.push(event), onProblem: assert.unreachable, onWarning() {} },
  );
  assert.equal([foundEarly, found], [3, events]);
});

test("ES|QL by columns, square or not, and with nulls", async () => {
  for (const list of [events, events.slice(1)]) {
    const values = [list.map(({ n }) => n), list.map(({ text }) => text)];
    assert.equal(outcome(await read(pretty({ columns, values }))), clean(list));
  }
  assert.equal((await read(pretty({ columns, values: [[[1, 2], null]] }))).events, [{ n: [1, 2] }]);
});

test("a hit's ignored values are part of its event", async () => {
  const hit = { fields: { a: ["x"] }, ignored_field_values: { a: ["long"], b: ["longer"] }, matched_queries: ["q"] };
  for (const value of [{ _index: "logs", ...hit }, { hits: { hits: [hit] } }])
    assert.equal(outcome(await read(pretty(value))), clean([{ a: ["x", "long"], b: ["longer"] }]));
});

test("a response with no events in it says why", async () => {
  assert.match(
    (await read(pretty({ hits: { hits: [{ _index: "a", _id: "1" }] } }))).problems[0],
    "neither _source nor fields",
  );
  assert.match(
    (await read(pretty({ error: { root_cause: [], reason: "no such index" }, status: 404 }))).problems[0],
    "no such index",
  );
});

test("CloudTrail's lookup-events gives the event inside each summary", async () => {
  const Events = [{ EventName: "CreateUser", CloudTrailEvent: '{"awsRegion":"eu-west-1"}' }];
  assert.equal((await read(pretty({ Events, NextToken: "x" }))).events, [{ ...Events[0], awsRegion: "eu-west-1" }]);
});

test.run();
