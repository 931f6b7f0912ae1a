import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { executeSearch } from "../dist/cli/search/execute.js";
import { parseSearchRequest } from "../dist/cli/search/request.js";
import { compileSearch } from "../dist/cli/search/compile.js";
import { folderWith, ndjson } from "./support/cli.js";

const events = [
  ["2026-03-02T00:00:00Z", { ip: "10.1.2.3", port: 80, code: "10", note: "Quick brown fox" }],
  ["2026-03-02T23:59:59.5001234Z", { ip: "2001:db8::1", port: 8080, code: "9", note: "route 10.0.0.0/8 added" }],
  ["2026-04-01T12:00:00Z", { ip: ["192.0.2.1", "10.9.9.9"], port: 2027, note: "quickly" }],
  ["2026-04-03T00:00:00Z", { ip: "11.0.0.8", visits: ["2026-01-01T10:00:00Z", "2026-01-03T10:00:00Z"] }],
  ["2027-06-01T00:00:00Z", { visits: ["2026-01-02T10:00:00Z"] }],
].map(([time, more], index) => ({ "@timestamp": time, n: index + 1, seen: time, ...more }));
const file = join(folderWith({ "events.ndjson": ndjson(events) }), "events.ndjson");

const schema = {
  properties: {
    "@timestamp": { type: "date" },
    seen: { type: "date_nanos" },
    visits: { type: "date" },
    ip: { type: "ip" },
    port: { type: "long" },
    code: { type: "keyword" },
    note: { type: "text", fields: { raw: { type: "keyword" } } },
    remark: { type: "alias", path: "note" },
    ports: { type: "integer_range" },
  },
};

async function search(body, options = {}) {
  const request = parseSearchRequest({ query: "any where true", ...body }, options);
  const handlers = { onProblem: assert.unreachable, onWarning() {} };
  return (await executeSearch(request, await compileSearch(request.source), [file], handlers)).hits.events;
}

function finds(filter, expected, ...optionSets) {
  for (const options of optionSets)
    test(`${JSON.stringify(filter)} ${options.schema ? "with" : "without"} a schema`, async () =>
      assert.equal(
        (await search({ filter }, options)).map(({ _source }) => _source.n),
        expected,
      ));
}

const all = [1, 2, 3, 4, 5];
const one = { term: { n: 1 } };
const early = { range: { n: { lte: 2 } } };
const withPort = { exists: { field: "port" } };

for (const [filter, expected] of [
  [{ range: { seen: { gte: "2027" } } }, [5]],
  [{ range: { seen: { lt: "2026-04" } } }, [1, 2]],
  [{ range: { seen: { lte: "2026-04" } } }, [1, 2, 3]],
  [{ range: { seen: { gte: 2027 } } }, all],
  [{ range: { seen: { gt: Date.parse("2026-04-01T12:00:00Z") } } }, [4, 5]],
  [{ range: { port: { gte: "2027" } } }, [2, 3]],
  [{ range: { seen: { gte: "03/04/2026", lt: 2027, format: "dd/MM/yyyy||MM/dd/yyyy||yyyy" } } }, [4]],
  [{ range: { seen: { gte: "03/04/2026", format: "MM/dd/yyyy||dd/MM/yyyy" } } }, [3, 4, 5]],
  [{ range: { seen: { gte: 1775044800, format: "epoch_millis||epoch_second" } } }, all],
  [{ range: { seen: { lte: 1772495999, format: "epoch_second||epoch_millis" } } }, [1, 2]],
  [{ range: { seen: { lte: "20260302", format: "basic_date", time_zone: "+01:00" } } }, [1]],
  [{ range: { seen: { lt: "2026-4-2", format: "date" } } }, [1, 2, 3]],
  [{ range: { seen: { gte: "Apr 1 2026 1:00 PM||-1h", format: "MMM d yyyy h:mm a" } } }, [3, 4, 5]],
  [{ range: { port: { from: 80, to: 8080, include_lower: false, relation: "intersects" } } }, [2, 3]],
  [{ range: { port: { gt: 5000, gte: 80, lt: null } } }, [1, 2, 3]],
  [{ range: { port: {} } }, [1, 2, 3]],
  [{ term: { "@timestamp": "2026-03-02" } }, [1, 2]],
  [{ term: { seen: "2026-03-02T23:59:59Z" } }, [2]],
  [{ term: { visits: "2026-01-02" } }, [5]],
  [{ terms: { seen: ["2026-03-02", "2026-04-02||+1d/d"] } }, [1, 2, 4]],
  [{ match: { seen: "2026-03-02" } }, [1, 2]],
  [{ term: { ip: "10.0.0.0/8" } }, [1, 3]],
  [{ terms: { ip: ["2001:db8::/32", "11.0.0.8"] } }, [2, 4]],
  [{ match_phrase: { ip: "10.0.0.0/8" } }, [1, 3]],
  [{ match_phrase: { note: { query: "10.0.0.0/8", slop: 0 } } }, [2]],
  [{ match: { note: { query: "fox", minimum_should_match: 2, max_expansions: 50 } } }, [1]],
  [{ match: { note: { query: "quick fox added", minimum_should_match: "67%" } } }, [1]],
  [{ match: { note: { query: "!", zero_terms_query: "ALL" } } }, all],
  [{ match: { port: { query: "http", lenient: true } } }, []],
  [{ bool: { minimum_should_match: 1 } }, all],
  [{ bool: { should: [], must: [], minimum_should_match: "100%", adjust_pure_negative: true } }, all],
  [{ bool: { filter: early, minimum_should_match: 1 } }, []],
  [{ bool: { should: [one, early, withPort], minimum_should_match: "3<1" } }, [1]],
  [{ bool: { should: [one, early, withPort], minimum_should_match: "1<-1 9<1" } }, [1, 2]],
  [{ constant_score: { filter: early, boost: 2 } }, [1, 2]],
  [{ match_none: {} }, []],
])
  finds(filter, expected, {}, { schema });

finds({ term: { "seen.keyword": "2026-03-02" } }, [], {});
finds({ term: { "ip.keyword": "10.0.0.0/8" } }, [], {});

for (const [filter, expected] of [
  [{ range: { code: { gt: 5 } } }, [2]],
  [{ term: { note: "quick" } }, [1]],
  [{ terms: { note: ["Quick", "brown fox", ""] } }, []],
  [{ term: { note: { value: "Quick", case_insensitive: "true" } } }, [1]],
  [{ term: { "note.raw": "Quick brown fox" } }, [1]],
  [{ prefix: { note: { value: "bro", rewrite: "constant_score" } } }, [1]],
  [{ wildcard: { note: "q*k*" } }, [1, 3]],
  [{ wildcard: { note: "q*x" } }, []],
  [{ match: { remark: "FOX" } }, [1]],
])
  finds(filter, expected, { schema });

for (const [filter, wording] of [
  [{ range: { seen: { gte: "2026-03-02", format: "epoch_second" } } }, "cannot read [2026-03-02]"],
  [{ range: { seen: { gte: "2026-3-2", format: "strict_date" } } }, "cannot read [2026-3-2]"],
  [{ range: { seen: { gte: "2026", format: "yyyy||" } } }, "format [yyyy||]"],
  [{ range: { seen: { gte: "2026-03-02", format: "YYYY-MM-dd" } } }, "format [YYYY-MM-dd]"],
  [{ range: { seen: { gte: "03:00", format: "hh:mm" } } }, "format [hh:mm]"],
  [{ range: { port: { gte: 1, relation: "disjoint" } } }, "[disjoint]"],
  [{ range: { ports: { gte: 1 } } }, "[integer_range]"],
  [{ term: { seen: "soon" } }, "soon"],
  [{ match: { port: "http" } }, "number"],
  [{ match_phrase: { note: { query: "a b", slop: 1 } } }, "[slop]"],
  [{ bool: { minimum_should_match: "most" } }, "[most]"],
  [{ bool: { must_not: one, adjust_pure_negative: false } }, "[adjust_pure_negative]"],
])
  test(`refuses ${JSON.stringify(filter)}`, async () =>
    assert.match((await search({ filter }, { schema }).catch((error) => error)).message, wording));

const fieldsOf = async (fields, options) => (await search({ query: "any where ?n == 2", fields }, options))[0].fields;

test("the formats of fields", async () => {
  for (const [format, expected] of Object.entries({
    epoch_millis: "1772495999500",
    epoch_second: "1772495999.5",
    strict_date_optional_time_nanos: "2026-03-02T23:59:59.5001234Z",
    "strict_date_time_no_millis||epoch_millis": "2026-03-02T23:59:59Z",
    basic_date_time: "20260302T235959.500Z",
    ordinal_date: "2026-061",
    week_date: "2026-W10-1",
    "EEE, d MMM yyyy h 'o''clock' a xxx": "Mon, 2 Mar 2026 11 o'clock PM +00:00",
    "''yy[ ss.SSSSSS]": "'26 59.500123",
  }))
    assert.equal(await fieldsOf([{ field: "@timestamp", format }]), { "@timestamp": [expected] }, format);
  for (const format of ["", "yyyy||wkt", "yyyy'", "yyyy]", "constructor"])
    assert.match((await fieldsOf([{ field: "seen", format }]).catch((error) => error)).message, "the format");
});

test("fields follow the schema's aliases, multi-fields and date_nanos", async () => {
  assert.equal(await fieldsOf(["@timestamp", "seen", "remark", "note.*"], { schema }), {
    "@timestamp": ["2026-03-02T23:59:59.500Z"],
    seen: ["2026-03-02T23:59:59.5001234Z"],
    remark: [events[1].note],
    "note.raw": [events[1].note],
  });
  assert.equal(await fieldsOf([{ field: "seen", format: "epoch_millis" }], { schema }), {
    seen: ["1772495999500.1234"],
  });
});

test.run();
