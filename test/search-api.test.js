import { Client } from "@elastic/elasticsearch";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { eqlc, folderWith, ndjson } from "./support/cli.js";
import { startServer } from "./support/server.js";

const event = (n, time, category, more) => ({ "@timestamp": time, n, event: { category }, ...more });
const recent = new Date(Date.now() - 3_600_000).toISOString();
const cwd = folderWith({
  "logs/web-1.ndjson": ndjson([
    event(3, "2026-03-02T23:30:00.000Z", "file", {
      pid: 7,
      path: "C:\\Temp\\a*b.txt",
      sizes: [1, 90],
      seen: "2020-01-02",
      kind: "late",
    }),
    event(1, "2026-03-02T10:00:00.000Z", "process", {
      pid: 7,
      host: "a",
      proc: { name: "Tool.exe", line: "Quick brown-fox jumps" },
      seen: "2020-01-03",
      kind: "late",
    }),
    event(2, "2026-03-02T10:00:00.000Z", "process", {
      pid: 8,
      host: "b",
      proc: { name: "sh", line: "brown quick" },
      sizes: [50],
    }),
  ]),
  "logs/web-2.json": ndjson([{ index: { _id: "own" } }, event(4, recent, "process", { pid: 8, host: "b" })]),
  "logs/db.2026.03.csv": "@timestamp,n,event.category\n1772445600,5,process\n",
  "logs/broken.ndjson": '{"n":6}\n{"é\u0007\n',
});

let server;
test.before(async () => (server = await startServer(cwd, "logs")));
test.after(() => server.child.kill());

const post = (body, path = "/web-*/_eql/search") => server.send("POST", path, { query: "any where true", ...body });
const numbersIn = ({ events, sequences }) => events?.map(({ _source }) => _source.n) ?? sequences.map(numbersIn);

async function find(body, path) {
  const { status, body: response } = await post(body, path);
  assert.is(status, 200, JSON.stringify(response));
  return numbersIn(response.hits);
}

test("the official client searches, polls, fetches and deletes", async () => {
  const { eql } = new Client({ node: server.url });
  const { hits, took, ...flags } = await eql.search({ index: ["web-2"], query: "process where true" });
  assert.equal([flags, typeof took], [{ is_partial: false, is_running: false, timed_out: false }, "number"]);
  assert.equal(hits, {
    total: { value: 1, relation: "eq" },
    events: [{ _index: "web-2", _id: "own", _source: event(4, recent, "process", { pid: 8, host: "b" }) }],
  });

  const { id } = await eql.search({
    index: "web-*",
    query: "file where true",
    wait_for_completion_timeout: "0s",
    keep_on_completion: true,
    keep_alive: "2d",
  });
  assert.equal(numbersIn((await eql.get({ id, wait_for_completion_timeout: "30s" })).hits), [3]);
  const { expiration_time_in_millis: expiry, ...status } = await eql.getStatus({ id });
  assert.equal(
    [status, Math.round((expiry - Date.now()) / 86_400_000)],
    [{ id, is_running: false, is_partial: false, completion_status: 200 }, 2],
  );
  assert.equal(await eql.delete({ id }), { acknowledged: true });
  const { meta } = await eql.get({ id }).catch((error) => error);
  assert.equal([meta.statusCode, meta.body.error.type], [404, "resource_not_found_exception"]);
});

test("indices are files, chosen by lists and patterns", async () => {
  assert.equal(await find({}, "/web-2,db.2026.03/_eql/search"), [5, 4]);
  assert.equal(await find({}, "/*,-web-1,-broken/_eql/search"), [5, 4]);
  assert.equal(await find({}, "/gone,gone-*/_eql/search?ignore_unavailable=true"), []);
  const idOf = async (index) =>
    (await post({ query: "file where true" }, `/${index}/_eql/search`)).body.hits.events[0]._id;
  assert.is(await idOf("web-1"), await idOf("_all"));
});

test("a missing index is passed over with a warning, and is an error where nothing else is found", async () => {
  const outcomeOf = async (indices, query = "") => {
    const { status, headers, body } = await post({}, `/${indices}/_eql/search?${query}`);
    return status === 200 ? [numbersIn(body.hits), headers.warning] : status;
  };
  assert.equal(await outcomeOf("web-2,gone"), [[4], '299 eqlc "no such index [gone]"']);
  assert.equal(await outcomeOf("web-2,gone*"), [[4], undefined]);
  assert.equal(await outcomeOf("gone*"), [[], '299 eqlc "no index matches [gone*]"']);
  assert.equal(await outcomeOf("gone", "allow_no_indices=true"), [[], '299 eqlc "no such index [gone]"']);
  assert.equal(await outcomeOf("web-2", "expand_wildcards=none"), [[4], undefined]);
  assert.is(await outcomeOf("web-2,gone", "ignore_unavailable=false"), 404);
  assert.is(await outcomeOf("web-2,gone*", "allow_no_indices=false"), 404);
  assert.is(await outcomeOf("gone", "ignore_unavailable=true&allow_no_indices=false"), 404);
  assert.is(await outcomeOf("web-2,-web-*", "allow_no_indices=false"), 404);
});

test("the official client may compress, and send the common parameters", async () => {
  const { eql } = new Client({ node: server.url, compression: true });
  const common = { human: true, error_trace: true, pretty: true };
  const search = { index: "web-2", query: "any where true", case_sensitive: true, keep_on_completion: true };
  const { id, hits } = await eql.search({ ...search, ...common });
  assert.equal([numbersIn(hits), numbersIn((await eql.get({ id, ...common })).hits)], [[4], [4]]);
  const status = await eql.getStatus({ id, ...common });
  assert.is(status.expiration_time, new Date(status.expiration_time_in_millis).toISOString());
  assert.equal(await eql.delete({ id, ...common }), { acknowledged: true });
});

test("GET takes a body too", async () => {
  assert.equal(
    numbersIn(
      (
        await server.send("GET", "/web-1/_eql/search", {
          query: "any where true",
          size: 1,
          fetch_size: 2,
          allow_partial_search_results: true,
        })
      ).body.hits,
    ),
    [3],
  );
});

test("sequences, samples and the request's fields", async () => {
  const pair = "[process where true] [any where true]";
  assert.equal(await find({ query: `sequence by pid ${pair}` }), [
    [1, 3],
    [2, 4],
  ]);
  assert.equal(await find({ query: "sequence with maxspan=14h [process where true] by pid [any where true] by pid" }), [
    [1, 3],
  ]);
  assert.equal(
    await find({ query: "sequence by pid [process where true] [file where true] until [any where n == 1]" }),
    [],
  );
  assert.equal(await find({ query: `sequence ${pair}`, implicit_join_key_field: "host" }), [[2, 4]]);
  assert.equal(
    await find({ query: "sample by pid [any where true] [any where true]", max_samples_per_key: 2, size: 2 }),
    [
      [1, 3],
      [3, 1],
    ],
  );
  assert.equal(await find({ query: "late where true", timestamp_field: "seen", event_category_field: "kind" }), [3, 1]);
  assert.equal(await find({ tiebreaker_field: "sizes", size: 2, result_position: "head" }), [2, 1]);
});

for (const [filter, expected] of [
  [{ match_all: {} }, [1, 2, 3, 4]],
  [{ term: { pid: "7" } }, [1, 3]],
  [{ term: { "proc.name": { value: "TOOL.exe", case_insensitive: true } } }, [1]],
  [{ terms: { host: ["b", "c"] } }, [2, 4]],
  [{ exists: { field: "sizes" } }, [2, 3]],
  [{ prefix: { "proc.name": "To" } }, [1]],
  [{ wildcard: { "proc.name": "?h" } }, [2]],
  [{ wildcard: { path: "C:\\\\*\\*b*" } }, [3]],
  [{ match: { "proc.line": "FOX dog" } }, [1]],
  [{ match: { "proc.line": { query: "quick brown", operator: "and" } } }, [1, 2]],
  [{ match: { "proc.line.keyword": "quick" } }, []],
  [{ match_phrase: { "proc.line": "quick brown" } }, [1]],
  [{ range: { sizes: { gt: 10, lt: 60 } } }, [2]],
  [{ range: { "@timestamp": { gte: "now-1d/d", lt: "now+1d/d" } } }, [4]],
  [{ range: { "@timestamp": { lte: "2026-03-02" } } }, [1, 2, 3]],
  [{ range: { "@timestamp": { lte: "2026-03-02", time_zone: "Europe/Berlin" } } }, [1, 2]],
  [
    {
      range: { "@timestamp": { gt: "2026-02-02T10:30:00Z||+1M/h", lt: 1772500000, format: "date_time||epoch_second" } },
    },
    [3],
  ],
  [{ range: { seen: { gte: "2020-01-03" } } }, [1]],
  [
    { bool: { filter: { term: { pid: 8 } }, must_not: [{ exists: { field: "proc" } }], should: { term: { n: 9 } } } },
    [4],
  ],
  [
    { bool: { should: [{ term: { pid: 8 } }, { term: { host: "b" } }, { term: { n: 1 } }], minimum_should_match: 2 } },
    [2, 4],
  ],
]) {
  test(`filter ${JSON.stringify(filter)}`, async () => assert.equal(await find({ filter }), expected));
}

test("a filter hides events from every stage", async () => {
  const query = "sequence [any where n == 1] [any where n == 3] until [any where n == 2]";
  assert.equal(await find({ query, filter: { term: { pid: 7 } } }), [[1, 3]]);
});

test("fields, with patterns and formats, and filter_path", async () => {
  const fields = [
    "proc.*",
    "absent",
    { field: "@timestamp", format: "epoch_millis" },
    { field: "seen", format: "dd MMM yyyy" },
  ];
  const get = async (path) =>
    (await post({ query: "any where n == 1", fields }, `/web-1/_eql/search?filter_path=${path}`)).body;
  const expected = {
    "proc.name": ["Tool.exe"],
    "proc.line": ["Quick brown-fox jumps"],
    "@timestamp": ["1772445600000"],
    seen: ["03 Jan 2020"],
  };
  assert.equal(await get("hits.events,-hits.events._*"), { hits: { events: [{ fields: expected }] } });
  assert.equal(await get("**._source.proc.na*,hits.*.value"), {
    hits: { total: { value: 1 }, events: [{ _source: { proc: { name: "Tool.exe" } } }] },
  });
  assert.equal(await get("nothing"), {});
});

test("runtime fields, in Painless and in EQL, serve query, filter, keys and fields", async () => {
  const painless = (type, chain, field = "@timestamp") => ({ type, script: `emit(doc['${field}'].value${chain})` });
  const runtime_mappings = {
    "r.day": painless("keyword", ".dayOfWeekEnum.toString()"),
    "r.short": painless("keyword", ".getMonth().getDisplayName(TextStyle.SHORT, Locale.ROOT)"),
    "r.hour": painless("long", ".getHour()"),
    "r.ms": painless("date", ".toInstant().toEpochMilli()"),
    "r.name": painless("keyword", ".substring(0, 4).toUpperCase()", "proc.name"),
    "r.half": { type: "double", script: { lang: "eql", source: "r.hour / 4.0" } },
    pid: { type: "long", script: { lang: "eql", source: "pid / 5" } },
  };
  const { body } = await post(
    {
      runtime_mappings,
      query: 'process where r.day == "MONDAY"',
      filter: { range: { "r.hour": { lt: 11 } } },
      fields: ["r.*", "pid"],
    },
    "/web-1/_eql/search",
  );
  assert.equal(body.hits.events[0].fields, {
    "r.day": ["MONDAY"],
    "r.short": ["Mar"],
    "r.hour": [10],
    "r.ms": ["2026-03-02T10:00:00.000Z"],
    "r.name": ["TOOL"],
    "r.half": [2.5],
    pid: [1],
  });
  assert.equal(
    await find(
      { runtime_mappings, query: "sequence by pid [any where true] [any where true] | filter events[1].r.hour == 23" },
      "/web-1/_eql/search",
    ),
    [[2, 3]],
  );
});

test("search_after pages through every result once", async () => {
  for (const query of [
    "any where true",
    "sequence by pid [process where true] [any where true]",
    "sample by pid [any where true] [any where true]",
  ]) {
    const pages = [];
    for (let search_after = []; search_after;) {
      const { hits } = (await post({ query, size: 1, search_after })).body;
      pages.push(...numbersIn(hits));
      search_after = (hits.events ?? hits.sequences)[0]?.sort;
    }
    assert.equal(pages, await find({ query }));
  }
  assert.equal(await find({ search_after: ["2026-03-02T10:00:00Z"], size: 1 }), [3]);
});

for (const [body, status, type, wording, path] of [
  [{ query: "any where\n a = 1" }, 400, "parsing_exception", "line 2:4: "],
  [{ query: "any where nope(a)" }, 400, "verification_exception", "Found 1 problem\nline 1:11: "],
  [{}, 404, "index_not_found_exception", "[gone]", "/gone/_eql/search"],
  [{}, 400, "illegal_argument_exception", "[routing]", "/web-1/_eql/search?routing=a"],
  [{}, 400, "illegal_argument_exception", "[human]", "/web-1/_eql/search?human=yes"],
  [{}, 400, "illegal_argument_exception", "[format]", "/web-1/_eql/search?format=yaml"],
  [{}, 400, "illegal_argument_exception", "[opne]", "/web-1/_eql/search?expand_wildcards=open,opne"],
  [{}, 400, "illegal_argument_exception", "include open", "/web-*/_eql/search?expand_wildcards=closed"],
  [{}, 400, "illegal_argument_exception", "url", "/%zz/_eql/search?pretty"],
  [{ case_sensitive: false }, 400, "illegal_argument_exception", "[case_sensitive]"],
  [{ fetch_size: "many" }, 400, "illegal_argument_exception", "[fetch_size]"],
  [{ sise: 1 }, 400, "parsing_exception", "[sise]"],
  [{ query: 1 }, 400, "illegal_argument_exception", "[query]"],
  [{ size: -1 }, 400, "illegal_argument_exception", "[size]"],
  [{ size: 10_001 }, 413, "illegal_argument_exception", "[size]"],
  [{ keep_alive: "soon" }, 400, "illegal_argument_exception", "[keep_alive]"],
  [{ filter: { fuzzy: { a: "b" } } }, 400, "parsing_exception", "[fuzzy]"],
  [{ filter: { match: { a: { query: "b", fuzziness: 1 } } } }, 400, "parsing_exception", "[fuzziness]"],
  [{ filter: { range: { a: { gte: "now-1x" } } } }, 400, "parsing_exception", "[now-1x]"],
  [{ fields: [{ field: "a", format: "wkt" }] }, 400, "illegal_argument_exception", "[wkt]"],
  [
    { runtime_mappings: { a: { type: "long", script: "emit(doc['n'].value * 2)" } } },
    400,
    "parsing_exception",
    "Painless",
  ],
  [
    { runtime_mappings: { a: { type: "long", script: { lang: "eql", source: "n +" } } } },
    400,
    "parsing_exception",
    "runtime_mappings.a",
  ],
  [{ query: "any where true | head 1", search_after: [] }, 400, "illegal_argument_exception", "[search_after]"],
]) {
  test(`${status} for ${path ?? JSON.stringify(body)}`, async () => {
    const response = await post(body, path);
    const { reason } = response.body.error;
    assert.equal(
      [response.status, response.body],
      [status, { error: { root_cause: [{ type, reason }], type, reason }, status }],
    );
    assert.match(reason, wording);
  });
}

test("a bad line makes the results partial, and is named in a header that stays text", async () => {
  const { body, headers } = await post({}, "/broken/_eql/search");
  assert.equal([numbersIn(body.hits), body.is_partial], [[6], true]);
  assert.match(headers.warning, /^299 eqlc "broken:2: [ -~]+$/);
});

test("eqlc search gives the server's response, with flags for the options", async () => {
  const filter = { term: { pid: 7 } };
  const flags = [
    "--size",
    "1",
    "--result-position",
    "head",
    "--fields",
    "proc.*,n",
    "--filter",
    JSON.stringify(filter),
    "--filter-path",
    "hits",
  ];
  const { stdout, status } = eqlc(["search", "-q", "any where true", "logs/web-1.ndjson", ...flags], { cwd });
  const { body } = await post({ size: 1, result_position: "head", fields: ["proc.*", "n"], filter });
  assert.equal([JSON.parse(stdout), status], [{ hits: body.hits }, 0]);
  assert.equal(
    [
      ["-q", "any where ="],
      ["-q", "any where true", "--filter", '{"x":1}'],
    ].map((args) => eqlc(["search", ...args]).status),
    [1, 2],
  );
});

test.run();
