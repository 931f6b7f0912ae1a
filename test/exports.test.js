import { join } from "node:path";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { asWritten } from "../dist/files/events/times.js";
import { collectRules } from "../dist/files/rules/index.js";
import { folderWith, ndjson } from "./support/cli.js";
import { read } from "./support/read-events.js";

const csv = (...rows) => rows.map((row) => `${row.map((cell) => `"${cell.replaceAll('"', '""')}"`)}\r\n`).join("");
const readCsv = (text, options) => read(text, { name: "a.csv", ...options });

async function kibanaCell(column, cell, options) {
  const { events } = await readCsv(csv(["'@timestamp", column], ["Mar 4, 2026 @ 10:00:00.000", cell]), options);
  return events[0][column.replace(".keyword", "")];
}

test("Kibana's cells are read by the type of their field", async () => {
  for (const [column, cell, value] of [
    ["message", '{"a":1}', '{"a":1}'],
    ["event.original", '["a"]', '["a"]'],
    ["labels", '{"a":1}', { a: 1 }],
    ["rule.name", "80,443", "80,443"],
    ["ports.keyword", "80,443", "80,443"],
    ["labels.ports", "80,443", "80,443"],
    ["event.code", "4688", "4688"],
    ["user.name", "true", "true"],
    ["destination.port", "8,080, 443", [8080, 443]],
    ["user.name", "'-", undefined],
    ["process.args", "'-enc, 1", ["-enc", "1"]],
    ["offset", "'-1,234", -1234],
    ["message", "'=1+1", "=1+1"],
    ["message", "'quoted'", "'quoted'"],
    ["event.created", "Mar 4, 2026 @ 09:00:00.000", "2026-03-04T09:00:00.000Z"],
  ])
    assert.equal(await kibanaCell(column, cell), value, `${column}: ${cell}`);
  assert.is(await kibanaCell("ports", "80,443", { fieldTypes: new Map([["ports", { type: "keyword" }]]) }), "80,443");
});

test("JSON in a Kibana column of unknown type is both a text and an object", async () => {
  const { events } = await readCsv(csv(["_id", "request"], ["1", '{"user":{"name":"root"}}']));
  const { matches } = await load('any where request : "*root*" and request.user.name == "root"');
  assert.ok(matches(events[0]));
});

test("other CSV keeps its quotes, and has lists as JSON or as ES|QL writes them", async () => {
  const { events } = await readCsv(csv(["message", "user.name", "host.ip"], ["'-", '["a","b"]', "[10.0.0.1, ::1]"]));
  assert.equal(events, [{ message: "'-", "user.name": ["a", "b"], "host.ip": ["10.0.0.1", "::1"] }]);
});

const zeek = (path, fields, types, ...rows) =>
  [
    "#separator \\x09",
    "#set_separator\t,",
    "#empty_field\t(empty)",
    "#unset_field\t-",
    `#path\t${path}`,
    `#fields\t${fields}`,
    `#types\t${types}`,
    ...rows,
    "#close\t2026-03-04-11-00-00\n",
  ].join("\n");

test("Zeek's logs have types, sets, escapes and unset fields, also when joined", async () => {
  const text =
    zeek(
      "dns",
      "ts\tid.resp_p\tquery\tAA\tanswers\tTTLs",
      "time\tport\tstring\tbool\tset[string]\tvector[interval]",
      '1772618400.000001\t53\t"12\tT\ta\\x2cb,c\t1.500000,-',
      "1772618401.000000\t-\t\\x2d\tF\t(empty)\t-",
      "short",
    ) + zeek("smb_files", "ts\tname", "time\tstring", "5.250000\t\\\\x41\\xc3\\xa9", "-\t(empty)");
  for (const saved of [text, text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r")]) {
    const { events, problems, absent } = await read(saved, { name: "dns.log" });
    assert.equal(events, [
      {
        _path: "dns",
        ts: 1772618400.000001,
        "id.resp_p": 53,
        query: '"12',
        AA: true,
        answers: ["a,b", "c"],
        TTLs: [1.5, null],
      },
      { _path: "dns", ts: 1772618401, query: "-", AA: false, answers: [] },
      { _path: "smb_files", ts: "1970-01-01T00:00:05.250000Z", name: "\\x41é" },
      { _path: "smb_files", name: "" },
    ]);
    assert.equal(problems, ["dns.log:10: This row has 1 cells, but #fields has 6 names"]);
    assert.match(absent[1], "such as ts, with --timestamp-field");
  }
  assert.match((await read(text, { description: { timestamp: ["ts"] } })).events[0].ts, "2026-03-04T10:00:00.000001");
});

test("Zeek's marks are those of its header", async () => {
  const text =
    "#separator |\n#set_separator|;\n#unset_field|NULL\n#fields|a|b|c\n#types|set[count]|string|string\n1;2|NULL|-\n";
  assert.equal((await read(text)).events, [{ a: [1, 2], c: "-" }]);
  assert.match((await read("#separator \\x09\n1\t2\n")).problems[0], "#fields");
});

async function timesOf(written, options) {
  const typeLine = "#TYPE System.Tuple`2[[System.String, mscorlib],[System.Int32, mscorlib]]\r\n";
  const { events, problems } = await readCsv(
    typeLine + csv(["@timestamp", "Id"], ...written.map((time) => [time, "1"])),
    options,
  );
  assert.equal(
    events.map((event) => asWritten(event)["@timestamp"]),
    written,
  );
  return { times: events.map((event) => event["@timestamp"]), problems };
}

test("Export-Csv's dates are read as each country writes them", async () => {
  for (const written of [
    "3/20/2026 2:05:09 PM",
    "3/20/2026 2:05:09\u202fPM",
    "20/03/2026 14:05:09",
    "20/03/2026 02:05:09 p. m.",
    "20.03.2026 14:05:09",
    "20.3.2026 14.05.09",
    "20. 3. 2026 14:05:09",
    "20-3-2026 14:05:09",
    "2026/03/20 14:05:09",
    "2026-03-20 2:05:09 PM",
    "2026-03-20 오후 2:05:09",
    "2026/3/20 下午 02:05:09",
    "20-Mar-26 2:05:09 PM",
    "3/20/26 14:05:09",
    "20260320T140509Z",
  ])
    assert.equal(await timesOf([written]), { times: ["2026-03-20T14:05:09Z"], problems: [] }, written);
  assert.equal((await timesOf(["3/3/2026 12:00:00 AM", "3/3/2026 12:00:00 PM", "04.03.2026 1:00"])).times, [
    "2026-03-03T00:00:00Z",
    "2026-03-03T12:00:00Z",
    "2026-03-04T01:00:00Z",
  ]);
});

test("a day and month that could be either are settled by the file or the flag, or else refused", async () => {
  const either = "03/04/2026 10:00:00";
  assert.is((await timesOf([either, "03/20/2026 10:00:00"])).times[0], "2026-03-04T10:00:00Z");
  assert.is((await timesOf([either, "20/04/2026 10:00:00"])).times[0], "2026-04-03T10:00:00Z");
  assert.equal(await timesOf([either], { dateOrder: "dmy" }), { times: ["2026-04-03T10:00:00Z"], problems: [] });
  const refused = await timesOf([either, either]);
  assert.equal([refused.times, refused.problems.length], [[either, either], 1]);
  assert.match(
    refused.problems[0],
    /^a\.csv:3: .*2026-04-03 with --date-order dmy, or 2026-03-04 with --date-order mdy/,
  );
  assert.match((await timesOf(["03/20/2026 10:00"], { dateOrder: "dmy" })).problems[0], "does not fit");
  assert.match((await timesOf(["03/20/2026 10:00", "20/03/2026 10:00"])).problems[0], "another order");
});

test("Export-Csv's booleans are read, and its lost lists named", async () => {
  const { events, warnings } = await read(`#TYPE X\r\n${csv(["Ok", "Data"], ["True", "System.Byte[]"])}`, {
    name: "a.txt",
  });
  assert.is(events[0].Ok, true);
  assert.match(warnings[0], "ConvertTo-Json");
});

test("Event Viewer's CSV has its message in a column with no name", async () => {
  const { events } = await readCsv(
    "Level,Date and Time,Source,Event ID,Task Category\r\nError,x,Disk,7,None,Bad block\r\n",
  );
  assert.is(events[0].Message, "Bad block");
});

test("evtx_dump's records are read, numbered or not, and an EventID has its value either way", async () => {
  const TimeCreated = { "#attributes": { SystemTime: "2026-03-04T10:00:00.000000Z" } };
  const records = [7036, { "#attributes": { Qualifiers: 16384 }, "#text": 7036 }].map((EventID) => ({
    Event: { System: { EventID, TimeCreated } },
  }));
  const numbered = (indent) =>
    records.map((record, index) => `Record ${index + 1}\n${JSON.stringify(record, null, indent)}\n`).join("");
  const { matches } = await load("any where Event.System.EventID == 7036");
  const longer = await load(
    "any where Event.System.EventID.`#text` == 7036 and Event.System.EventID.`#attributes`.Qualifiers > 0",
  );
  for (const text of [ndjson(records), numbered(0), numbered(2)]) {
    const { events, problems, absent } = await read(text, { name: "a.txt" });
    assert.equal(
      [events.map(matches), events.map(longer.matches), events.map(asWritten), problems],
      [[true, true], [false, true], records, []],
    );
    assert.match(absent[1], "Event.System.TimeCreated.#attributes.SystemTime");
  }
});

test("XML and binary event logs get one refusal that says how to convert them", async () => {
  const event = "<Event xmlns='x'><System>1,2</System></Event>\r\n";
  for (const content of [
    event.repeat(3),
    iconv.encode(`<?xml version="1.0"?>\n<Events>${event}</Events>`, "utf16le", { addBOM: true }),
    `Record 1\n<?xml version="1.0"?>\n${event}`,
    "Event[0]:\r\n  Log Name: System\r\n",
    "ElfFile\0\0\0\0\0",
    "0\0\0\0LfLe\x01\0\0\0",
  ]) {
    const { events, problems } = await read(content, { name: "a.log" });
    assert.equal([events, problems.length], [[], 1]);
    assert.match(problems[0], "Get-WinEvent");
  }
});

test("a stray byte costs only itself, and is named once", async () => {
  const line = Buffer.concat([Buffer.from('{"a":"résumé Дом 🙂","b":"caf'), Buffer.from('\xe9"}\n', "latin1")]);
  const { events, warnings } = await read(Buffer.concat(Array(3000).fill(line)));
  assert.equal([events[2999], warnings.length], [{ a: "résumé Дом 🙂", b: "café" }, 1]);
  assert.match(warnings[0], /"café".*--encoding/);
  assert.equal((await read(iconv.encode('{"a":"„Fuß“"}', "cp1252"))).events, [{ a: "„Fuß“" }]);
});

test("an encoding is taken as named, unless the file has a mark", async () => {
  // The second byte of 表 in Shift JIS is a backslash.
  for (const [encoding, a] of [
    ["windows-1251", "Дом"],
    ["shift_jis", "表"],
    ["cp850", "zoë"],
  ]) {
    const text = JSON.stringify([{ a }]);
    for (const bytes of [
      iconv.encode(text, encoding),
      `\ufeff${text}`,
      iconv.encode(text, "utf16le", { addBOM: true }),
    ]) {
      const { events, warnings } = await read(bytes, { encoding });
      assert.equal([events, warnings], [[{ a }], []]);
    }
    assert.match((await read(`a,b\n${a},1\n`, { name: "a.csv", encoding })).warnings[0], "seems to be UTF-8");
  }
});

test("a rule file that is not UTF-8 takes the encoding, or brings a warning", () => {
  const query = 'any where a == "Дом"';
  const folder = folderWith({ "old.eql": iconv.encode(query, "cp1251"), "new.eql": query });
  assert.equal(
    collectRules([folder], { encoding: "cp1251" }).sources.map((source) => source.query),
    [query, query],
  );
  const warnings = [];
  collectRules([folder], { onWarning: (message) => warnings.push(message.split(": ")[0]) });
  assert.equal(warnings, [join(folder, "old.eql")]);
});

test.run();
