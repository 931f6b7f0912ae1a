import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load, readEvents } from "eqlc";
import { eqlc, folderWith, ndjson, parseLines, root } from "./support/cli.js";

const fileWith = (name, content) => join(folderWith({ [name]: content }), name);
const numbered = (count) => Array.from({ length: count }, (_, n) => ({ n, text: "x".repeat(100) }));

async function outcomeOf(paths, options) {
  const events = [];
  try {
    for await (const event of readEvents(paths, options)) events.push(event);
    return { events };
  } catch (error) {
    return { events, error };
  }
}

/** A new descriptor gets the lowest free number, so one that is left open shows here. */
function freeDescriptors() {
  const descriptors = Array.from({ length: 20 }, () => openSync(process.execPath, "r"));
  for (const descriptor of descriptors) closeSync(descriptor);
  return descriptors;
}

test("files of every format are read in order", async () => {
  const folder = folderWith({
    "a.ndjson": ndjson([{ n: 1 }, { n: 2 }]),
    "b.csv": iconv.encode("n;user\r\n3;Zoë\r\n", "utf16le", { addBOM: true }),
    "c.json.gz": gzipSync(JSON.stringify({ hits: { hits: [{ _source: { n: 4 } }] } })),
    "d/conn.log": "#separator \\x09\n#fields\tn\n#types\tcount\n5\n",
  });
  assert.equal(await outcomeOf([folder, fileWith("e.json", '[{"n":9007199254740993}]')]), {
    events: [{ n: 1 }, { n: 2 }, { n: 3, user: "Zoë" }, { n: 4 }, { n: 5 }, { n: 9007199254740993n }],
  });
  assert.equal(await outcomeOf([]), { events: [] });
});

test("the options say what a file cannot", async () => {
  const csv = fileWith("a.csv", iconv.encode("@timestamp,user,code\n03/04/2026 10:00,Иван,7\n", "windows-1251"));
  const schema = { properties: { code: { type: "keyword" } } };
  const { events } = await outcomeOf([csv], { encoding: "windows-1251", dateOrder: "dmy", schema });
  assert.equal(events, [{ "@timestamp": "2026-04-03T10:00:00Z", user: "Иван", code: "7" }]);
  assert.equal(Object.getOwnPropertySymbols(events[0]), []);
  const json = fileWith("a.json", '{"data":{"items":[{"n":1}]}}');
  assert.equal(await outcomeOf([json], { eventsAt: "data.items" }), { events: [{ n: 1 }] });
});

test("a module finds what eqlc run finds, also in a file that runs newest first", async () => {
  const query = "sequence by k with maxspan=1m [any where step == 1] [any where step == 2]";
  const rows = [5, 4, 3, 2, 1].flatMap((k) => [2, 1].map((step) => `${1_780_000_000 + k},${k},${step}\n`));
  const file = fileWith("a.csv", `ts,k,step\n${rows.join("")}`);
  const module = await load(query, { timestampField: "ts" });
  const found = [];
  const detector = module.createDetector({ onMatch: ({ keys }) => found.push(keys), maxLateness: Infinity });
  for await (const event of readEvents([file], { module, onWarning() {} })) detector.push(event);
  detector.end();
  const printed = parseLines(eqlc(["run", "-q", query, "--timestamp-field", "ts", file]).stdout);
  assert.equal(found, [[1], [2], [3], [4], [5]]);
  assert.equal(
    found,
    printed.map(({ keys }) => keys),
  );
});

test("bad input throws at its place, unless onError takes it", async () => {
  const file = fileWith("a.ndjson", '{"n":1}\n{"n":\n{"n":3}\n');
  const { events, error } = await outcomeOf([file]);
  assert.equal(events, [{ n: 1 }]);
  assert.match(error.message, `${file}:2: This is not JSON`);
  assert.match((await outcomeOf([`${file}.gone`])).error.message, "no such file or folder");

  const messages = [];
  const onError = ({ message }) => messages.push(message);
  assert.equal(await outcomeOf([file, `${file}.gone`], { onError }), { events: [{ n: 1 }, { n: 3 }] });
  assert.equal(messages, [`Cannot read ${file}.gone: no such file or folder`, error.message]);

  const own = new Error("enough");
  function refuse() {
    throw own;
  }
  assert.is((await outcomeOf([file], { onError: refuse })).error, own);
});

test("a missing field is warned of only where a module looks for it", async () => {
  const folder = folderWith({ "a.ndjson": ndjson([{ n: 1 }]), "notes.txt": "" });
  async function warningsOf(options) {
    const warnings = [];
    await outcomeOf([folder], { ...options, onWarning: (message) => warnings.push(message) });
    return warnings.join("\n");
  }
  assert.match(await warningsOf(), /^Passed over .*notes\.txt, not named as event files are$/);
  assert.match(await warningsOf({ module: await load("process where true") }), "No event has event.category");
});

test("a wrong call is refused at once", () => {
  assert.throws(() => readEvents([1]), /list of paths/);
  assert.throws(() => readEvents([], { encodng: "utf8" }), /no option encodng/);
  for (const name of ["module", "encoding", "eventsAt", "dateOrder", "schema", "onError", "onWarning"])
    assert.throws(() => readEvents([], { [name]: "." }), new RegExp(`option ${name} must be`));
});

test("reading waits for the loop", async () => {
  const file = fileWith("a.ndjson", ndjson(numbered(5000)));
  const seen = [];
  for await (const { n } of readEvents([file])) {
    seen.push(n);
    if (n !== 0) continue;
    await sleep(200);
    // A reader that ran ahead would have met the end of the file by now.
    appendFileSync(file, ndjson([{ n: 5000 }]));
  }
  assert.equal(seen, [...Array(5001).keys()]);
});

test("the file is closed when the loop is left, or the file is refused", async () => {
  const events = numbered(5000);
  const files = [
    fileWith("a.ndjson", ndjson(events)),
    fileWith("a.ndjson.gz", gzipSync(ndjson(events))),
    fileWith("a.json", JSON.stringify(events)),
    fileWith("a.csv", `n,text\n${events.map(({ n, text }) => `${n},${text}\n`).join("")}`),
  ];
  await outcomeOf(files);
  const before = freeDescriptors();
  for (const file of files) {
    for (const last of [0, 2000]) {
      for await (const { n } of readEvents([file, file])) {
        if (n < last) continue;
        assert.not.equal(freeDescriptors(), before, `${file} is open`);
        break;
      }
      assert.equal(freeDescriptors(), before, `${file} is closed`);
    }
  }
  assert.match((await outcomeOf([fileWith("a.evtx", "ElfFile\0...")])).error.message, "Windows event log");
  assert.equal(freeDescriptors(), before);
});

test('"-" is standard input, and warnings go to standard error by default', () => {
  const program =
    'import { readEvents } from "eqlc"; for await (const { user } of readEvents(["-"])) console.log(user)';
  const input = iconv.encode(ndjson([{ user: "Zoë" }, { user: "Al" }]), "cp1252");
  const options = { cwd: root, input, encoding: "utf8" };
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", program], options);
  assert.is(stdout, "Zoë\nAl\n");
  assert.match(stderr, "EqlcWarning: <stdin>: It has bytes that are not UTF-8");
});

test.run();
