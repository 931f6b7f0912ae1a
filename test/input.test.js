import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, readRules } from "eqlc";
import { bin, eqlc, folderWith, ndjson, parseLines, root, start, until } from "./support/cli.js";

const query = 'sequence by user.name with maxspan=2s [file where n > 1000 and user.name : "ZOË"] [process where ok]';
const pack = join(
  folderWith({ "pack.mjs": (await compile([query, 'process where user.name == "zoë"'])).code }),
  "pack.mjs",
);
const at = (second) => Date.UTC(2026, 2, 4, 10, 0, second);
const events = [
  ["file", 0],
  ["process", 2],
  ["file", 3],
  ["process", 6],
].map(([category, second], index) => ({
  "@timestamp": new Date(at(second)).toISOString(),
  event: { category: category === "file" ? ["network", "file"] : [category] },
  user: { name: "zoë" },
  n: 1001 + index,
  ok: true,
}));
const expected = ["1001,1002", "1002", "1004"];

function run(files, ...args) {
  const { stdout, stderr, status } = eqlc(["run", pack, ...(args.length > 0 ? args : Object.keys(files))], {
    cwd: folderWith(files),
  });
  return {
    found: parseLines(stdout)
      .map((match) => `${match.events.map(({ n }) => n)}`)
      .sort(),
    stdout,
    stderr,
    status,
  };
}

const pretty = (value) => JSON.stringify(value, null, 2);
const hits = events.map((_source, index) => ({ _index: "logs", _id: `id${index}`, _source }));
const response = { took: 1, hits: { total: { value: 4 }, hits }, aggregations: { terms: { buckets: [{ key: "]" }] } } };
const retimed = (write) =>
  events
    .map(
      (event) =>
        `${JSON.stringify({ ...event, "@timestamp": 0 }).replace(":0", `:${write(Date.parse(event["@timestamp"]))}`)}\n`,
    )
    .join("");
const kibanaTime = (ms) => `Mar 4, 2026 @ ${new Date(ms).toISOString().slice(11, 23)}`;
const table = (delimiter, cellsOf) =>
  [["@timestamp", "event.category", "user.name", "n", "ok"], ...events.map(cellsOf)]
    .map((row) => `${row.join(delimiter)}\r\n`)
    .join("");
const plainCells = (event) => [event["@timestamp"], `"${event.event.category.join(", ")}"`, "zoë", event.n, "TRUE"];

const forms = {
  NDJSON: { "a.ndjson": ndjson(events) },
  "CRLF, blank lines and a mark": { "a.json": `\ufeff\r\n${ndjson(events).replaceAll("\n", "\r\n\r\n")}` },
  "an array on one line": { "a.json": JSON.stringify(events) },
  "a pretty array": { "a.json": pretty(events) },
  "pretty objects": { "a.json": events.map(pretty).join("\n") },
  "a bulk file": {
    "a.json": ndjson(events.flatMap((event, index) => [index % 2 ? { create: {} } : { index: { _id: "x" } }, event])),
  },
  "a dump of hits": { "a.json": ndjson(hits) },
  "a response": { "a.json": ndjson([response]) },
  "a pretty response": { "a.json": pretty(response) },
  "an async response": { "a.json": pretty({ id: "x", is_partial: false, response }) },
  "the responses of _msearch": { "a.json": ndjson([{ took: 1, responses: [response] }]) },
  "events with the fields of envelopes": {
    "a.json": ndjson(events.map((event) => ({ ...event, _index: "x", fields: { env: "a" }, hits: { hits: [] } }))),
  },
  "two CSV files joined, with keyword columns": {
    "a.csv": `n,ok,event.category,user.name.keyword,@timestamp\n1,,x,y,1\n${table(",", plainCells)}`,
  },
  "an EQL response": { "a.json": pretty({ is_partial: false, hits: { sequences: [{ events: hits }] } }) },
  "Kibana's CSV": {
    "a.csv": table(",", (event) => [
      `"${kibanaTime(Date.parse(event["@timestamp"]))}"`,
      plainCells(event)[1],
      "zoë",
      `"1,00${event.n % 10}"`,
      "true",
    ]),
  },
  "a spreadsheet's CSV": {
    "a.csv": iconv.encode(`Report;;;;\r\n\r\n${table(";", plainCells)};;;;\r\n`, "windows-1252"),
  },
  "CSV with spaces after its commas": { "a.csv": table(", ", plainCells) },
  "TSV in UTF-16": { "a.txt": iconv.encode(table("\t", plainCells), "utf16le", { addBOM: true }) },
  "UTF-16, big-endian and without a mark": { "a.json": iconv.encode(ndjson(events), "utf16be") },
  "Windows-1252": { "a.json": iconv.encode(ndjson(events), "windows-1252") },
  "gzip, whatever its name": { a: gzipSync(iconv.encode(pretty(events), "utf16le", { addBOM: true })) },
  "newest first": { "a.json": ndjson([...events].reverse()) },
  "files that overlap in time": { "a.json": ndjson([events[1], events[3]]), "b.json": ndjson([events[0], events[2]]) },
  ...Object.fromEntries(
    Object.entries({
      seconds: (ms) => ms / 1000,
      "seconds as digits": (ms) => `"${ms / 1000}.25"`,
      milliseconds: (ms) => ms,
      microseconds: (ms) => `${ms}001`,
      nanoseconds: (ms) => `${ms}000001`,
      FILETIME: (ms) => `${ms + 11_644_473_600_000}0001`,
      "a space and an offset": (ms) =>
        `"${new Date(ms + 19_800_000).toISOString().replace("T", " ").replace("Z", "000001+05:30")}"`,
      "PowerShell's form": (ms) => `"\\/Date(${ms})\\/"`,
      "Kibana's form": (ms) => `"${kibanaTime(ms)}"`,
    }).map(([name, write]) => [`times as ${name}`, { "a.json": retimed(write) }]),
  ),
};

for (const [name, files] of Object.entries(forms)) {
  test(`events: ${name}`, () => {
    const { found, stderr, status } = run(files);
    const warning = /Windows-1252|spreadsheet/.test(name) ? /^warning: .*"zoë".*--encoding\n$/ : /^$/;
    assert.equal({ found, status }, { found: expected, status: 0 });
    assert.match(stderr, warning);
  });
}

test("in a file that runs newest first, events of one time are backwards too", () => {
  const tied = events.map((event, index) => ({ ...event, "@timestamp": at(index & 2) }));
  const files = { "a.json": ndjson([{ "@timestamp": at(-9) }, ...tied].reverse()) };
  assert.equal(run(files).found, ["1001,1002", "1002", "1003,1004", "1004"]);
  assert.is(JSON.parse(eqlc(["search", "-q", query, "a.json"], { cwd: folderWith(files) }).stdout).hits.total.value, 2);
});

test("a folder is read whole, and what is passed over is named", () => {
  const { found, stderr } = run(
    {
      "logs/b/1.json.gz": gzipSync(ndjson(events.slice(0, 1))),
      "logs/a.ndjson": ndjson(events.slice(1)),
      "logs/notes.md": "",
    },
    "logs",
  );
  assert.equal(found, expected);
  assert.match(stderr, "notes.md");
});

const [first, ...rest] = events.map((event) => JSON.stringify(event));
for (const [name, text, lines] of [
  ["a.ndjson", [first, "{oops", "7", ...rest].join("\n"), [2, 3]],
  ["first.ndjson", ['{"cut":', first, ...rest].join("\n"), [1]],
  ["title.ndjson", ["Exported today, at ten", first, ...rest].join("\n"), [1]],
  ["unsorted.ndjson", [...rest, "{oops", first].join("\n"), [4]],
  ["array.json", ["[", `${first},`, '{"cut": "sho', ...rest.map((line) => `${line},`)].join("\n"), [3, 6]],
  ["long.ndjson", [first, `{"a":"${"x".repeat(17 * 1024 * 1024)}"}`, ...rest].join("\n"), [2]],
  ["long.json", `[${first},\n{"a":"${"x".repeat(17 * 1024 * 1024)}"},${rest}]`, [2]],
  ["a.csv", table(",", plainCells).replace("\r\n", '\r\n"two\nlines",1,2,3,4\r\n1,2\r\n'), [4]],
]) {
  test(`a bad line in ${name} costs only itself`, () => {
    const { found, stderr, status } = run({ [name]: text });
    assert.equal([found, status, stderr.match(/\S+:\d+:/g)], [expected, 1, lines.map((line) => `${name}:${line}:`)]);
  });
}

test("whole numbers in CSV are read however a spreadsheet wrote them", () => {
  const input = 'process.pid;x\n"12,000";1\n12.000;1\n12 000;1\n1.2E+04;1\n12;1\n';
  assert.equal(
    parseLines(eqlc(["run", "-q", "any where process.pid / 2 == 6000 | count"], { input }).stdout)[0].count,
    4,
  );
});

test("gzip that is cut short gives what it has", () => {
  const { found, stderr, status } = run({ "a.gz": gzipSync(ndjson(events)).subarray(0, -6) });
  assert.equal([found, status], [expected, 1]);
  assert.match(stderr, "cut short");
});

test("a file that is not there is an error, and the others are read", () => {
  const { found, stderr, status } = run({ "a.json": ndjson(events) }, "gone.json", "a.json");
  assert.equal([found, status, stderr], [expected, 1, "error: Cannot read gone.json: no such file or folder\n"]);
  assert.match(run({ "empty.json": "" }).stderr, "holds no events");
});

test("large integers are compared, joined and printed as they stand", () => {
  const input = ["9007199254740993", "9007199254740992", "9007199254740993"].map(
    (k, n) => `{"@timestamp":13188357182201000${n},"k":${k}}\n`,
  );
  const { stdout } = eqlc(["run", "-q", "sequence by k [any where k > 9007199254740992] [any where true]"], {
    input: input.join(""),
  });
  assert.is(
    stdout,
    `{"rule":"query","kind":"sequence","keys":[9007199254740993],"events":[${input[0].trim()},${input[2].trim()}],"name":"query"}\n`,
  );
});

test("absent category and timestamp fields are named with their flags", () => {
  const { stderr } = run({ "good.json": ndjson(events), "a.json": '{"kind":"file","time":1}' });
  assert.match(stderr, /a\.json: .*--category-field[^]*a\.json: .*--timestamp-field/);
  assert.match(
    eqlc(["run", "-q", query, "--implicit-join-key-field", "host.id"], { input: ndjson(events) }).stderr,
    "No event has host.id",
  );
  assert.match(run({ "a.csv": "@timestamp,event.category\n04/03/2026 10:00,file" }).stderr, '"04/03/2026 10:00"');
});

test("a --source-field that no event has is named", () => {
  const warningsWith = (field) => eqlc(["run", "-q", query, "--source-field", field], { input: ndjson(events) }).stderr;
  assert.match(warningsWith("observer.name"), /No event has observer\.name\. .*--source-field/);
  assert.equal([warningsWith("user.name"), warningsWith("none")], ["", ""]);
});

test("a quoted cell keeps its line breaks, wherever the input is cut into chunks", () => {
  const text = "a line\n".repeat(30_000);
  const { stdout, stderr } = eqlc(["run", "-q", "any where true"], { input: `n,text\n1,"${text}"\n2\n` });
  assert.equal(parseLines(stdout)[0].events, [{ n: 1, text }]);
  assert.match(stderr, "<stdin>:30003: This row has 1 cells");
});

test("standard input streams, within --max-lateness, and reports late events", async () => {
  const child = start(process.execPath, [bin, "run", pack, "--max-lateness", "2s"]);
  child.stdin.write(ndjson([events[1], events[0], events[3]]));
  await until(() => child.out.includes('"sequence"'), "a match before the input ends");
  child.stdin.end(ndjson([events[2]]));
  assert.is(await child.exited, 0);
  assert.match(child.err, "1 event came late");
});

test("rule files read alike however they were saved", async () => {
  const text = readFileSync(join(root, "examples/rules/identity/guessing-then-login.toml"), "utf8").replace(
    "Three",
    "Trés",
  );
  const codeOf = async (bytes) => (await compile(await readRules([folderWith({ "r.toml": bytes })]))).code;
  const crlf = text.replaceAll("\n", "\r\n");
  for (const bytes of [
    `\ufeff${crlf}`,
    iconv.encode(crlf, "utf16le", { addBOM: true }),
    iconv.encode(text, "windows-1252"),
  ]) {
    assert.is(await codeOf(bytes), await codeOf(text));
  }
});

test("Kibana's export gives its EQL rules, also among event files", () => {
  const rule = (id, more) => ({
    id: "saved-object",
    rule_id: id,
    name: id,
    type: "eql",
    language: "eql",
    query: "process where\n  ok",
    ...more,
  });
  const records = [
    rule("a"),
    rule("b", { type: "query", language: "kuery" }),
    { list_id: "x", type: "detection" },
    rule("c", { query: 'any where "é" = 1' }),
    { exported_count: 3 },
  ];
  const cwd = folderWith({ "export.ndjson": ndjson(records), "events.ndjson": ndjson(events) });
  const { stdout, stderr } = eqlc(["run", ".", "events.ndjson", "--skip-invalid"], { cwd });
  assert.equal(
    parseLines(stdout).map((match) => match.rule),
    ["a", "a"],
  );
  assert.match(stderr, `export.ndjson:4:${JSON.stringify(records[3]).indexOf("=") + 1}:`);
  assert.match(stderr, "Passed over 1 rule");
});

test.run();
