// Parsing a line by its layout must give just what parsing it whole gives, or leave it to that.
import { isUtf8 } from "node:buffer";
import { deepStrictEqual } from "node:assert";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { detectInFiles } from "../dist/cli/detect/files.js";
import { siftFiles } from "../dist/cli/sift/index.js";
import { createLayoutParser, parseJson } from "../dist/files/index.js";
import { ndjson } from "./support/cli.js";
import { seeded, startOfTime } from "./support/run.js";
import { filesWith, plainly, rulesOf, sift, small } from "./support/sifting.js";

/** Checks each line that the parser takes, all in one block, and gives the share that it took. */
function shareTaken(lines, parser = createLayoutParser()) {
  const buffers = lines.map((line) => Buffer.from(line));
  parser.turnTo(Buffer.concat(buffers.flatMap((line) => [line, Buffer.from("\n")])));
  let start = 0;
  let taken = 0;
  for (const line of buffers) {
    const value = parser.parse(start, start + line.length);
    start += line.length + 1;
    if (value === undefined) continue;
    taken++;
    assert.ok(isUtf8(line), `It took ${line}`);
    deepStrictEqual(value, parseJson(line.toString()));
  }
  return taken / lines.length;
}

const word = fc.oneof(
  fc.constantFrom("0", "7", "-0", "-12", "1.50", "1E+3", "true", "false", "null", "999999999999999", "1e999"),
  fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }).map(String),
);
const piece = fc.constantFrom(
  ...["a", "sixteen letters.", " ", "{", "}", ",", ":", "[", "é", "日本", "😀", "\u007f", "\ufffd"],
  ...["\\\\", '\\"', "\\/", "\\b", "\\f", "\\n", "\\r", "\\t", "\\u0041", "\\ud800", '\\\\\\"'],
);
const text = fc.array(piece, { maxLength: 8 }).map((pieces) => `"${pieces.join("")}"`);
const key = fc.constantFrom('"a"', '"b"', '"a.b"', '"7"', '""', '"\\u0061"', '"größe"', '"x\\"y"', '"constructor"');

/** JSON with T and W in the places of texts and words. */
const { frame } = fc.letrec((part) => {
  const joined = (items) => fc.tuple(items, fc.constantFrom(",", ", ", " ,\t")).map(([all, comma]) => all.join(comma));
  const member = fc.tuple(key, fc.constantFrom(":", " : "), part("value"));
  // Two of the keys are one, in other spellings.
  const members = fc.uniqueArray(member, { minLength: 1, maxLength: 4, selector: ([name]) => name });
  return {
    frame: joined(members.map((all) => all.map((parts) => parts.join("")))).map((inside) => `{${inside}}`),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("T", "W"),
      fc.constantFrom("T", "W", "{}"),
      part("frame"),
      joined(fc.array(part("value"), { maxLength: 4 })).map((inside) => `[${inside}]`),
    ),
  };
});

test("lines of a few layouts, some of them damaged, are read as they are when parsed whole", () => {
  const few = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 6 });
  const strayBytes = [...Buffer.from('"\\{}[],: \t\r0.-+eux/'), 0, 0x80, 0xc3, 0xff];
  const shares = [];
  fc.assert(
    fc.property(few(frame), few(text), few(word), fc.nat(), (frames, texts, words, seed) => {
      const below = (limit) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % limit;
      const pick = (choices) => choices[below(choices.length)];
      function damaged(line) {
        const at = below(line.length);
        const stray = Buffer.from(below(4) > 0 ? [pick(strayBytes)] : []);
        return Buffer.concat([line.subarray(0, at), stray, line.subarray(at + pick([0, 1, 1, line.length]))]);
      }
      const lines = Array.from({ length: 400 }, () => {
        const filled = pick(frames).replace(/[TW]/g, (mark) => pick(mark === "T" ? texts : words));
        const line = Buffer.from(filled + pick(["", "", "\r"]));
        return below(8) === 0 ? damaged(line) : line;
      });
      shares.push(shareTaken(lines));
    }),
    seeded(150),
  );
  assert.ok(shares.filter((share) => share > 0.4).length > shares.length / 2, "too few lines were taken");
});

test("what JSON forbids in a value is never taken, and does not spoil the next line", () => {
  const words = ["01", "1.", ".5", "+1", "1e", "-", "tru", "NaN", "0x10", "1/2"];
  const texts = ['"\\x41"', '"\\u12"', '"a\tb"', '"\\"', '"a"b"'];
  for (const [sound, wrongs] of [
    ["1", words],
    ['"x"', texts],
  ]) {
    const parser = createLayoutParser();
    const lineOf = (first, value) => `{"a":"${first}","b":${value},"c":"${first}"}`;
    shareTaken([lineOf("first", sound)], parser);
    for (const wrong of wrongs) {
      assert.is(shareTaken([lineOf(wrong.length, wrong), lineOf(wrong.length, wrong)], parser), 0, wrong);
      assert.is(shareTaken([lineOf(wrong.length, sound)], parser), 1);
    }
  }
});

test("a key named __proto__ is a field like any other", () => {
  assert.is(shareTaken([1, 2, 3, 4].map((n) => `{"__proto__":${n},"a":{"__proto__":{"b":${n}}}}`)), 0.75);
  assert.is({}.b, undefined);
});

test("lines that outgrow their layout, or any limit, are still right", () => {
  const lengths = [1, 1, 2000, 2000, 32_760, 32_760, 32_761, 200_000, 1];
  assert.is(shareTaken(lengths.map((length) => `{"a":"${"x".repeat(length)}"}`)), 4 / 9);
  const withValues = (count) => [1, 2].map((n) => JSON.stringify({ a: Array(count).fill(`${n}`) }));
  assert.equal([shareTaken(withValues(512)), shareTaken(withValues(513))], [0.5, 0]);
});

test("layouts without end fill the memory, which then starts afresh", () => {
  const parser = createLayoutParser();
  const filler = "x".repeat(12_000);
  for (let layout = 0; layout < 450; layout++) {
    const lines = Array.from(
      { length: 40 },
      (_, n) => `{"a${layout % 30}":${n},"b${Math.floor(layout / 30)}":"${filler}"}`,
    );
    assert.is(shareTaken(lines, parser), 39 / 40);
  }
});

test("keys that are data are not learnt for ever", () => {
  const lines = Array.from({ length: 200 }, (_, id) => Array(40).fill(`{"id${id}":1}`)).flat();
  assert.is(shareTaken(lines), (64 * 39) / lines.length);
});

test("matches keep their own values, however their events were wrapped, dated or packed", async () => {
  const rules = await rulesOf([
    { id: "single", query: "any where n % 7 == 0" },
    { id: "pair", query: "sequence by user.name [any where n % 10 == 1] [any where n % 10 == 4]" },
  ]);
  const eventsAt = (timeOf) =>
    Array.from({ length: 3000 }, (_, n) => ({
      "@timestamp": timeOf(n),
      event: { category: ["c"] },
      n,
      user: { name: `user ${n % 3}`, groups: [`${n}`, "all"] },
    }));
  const events = eventsAt((n) => new Date(startOfTime + n * 1000).toISOString());
  const inputs = {
    "last.ndjson": ndjson(eventsAt((n) => (n < 2996 ? events[n]["@timestamp"] : "03/04/2026 10:00:00")).slice(0, 2997)),
    "plain.ndjson": ndjson(events),
    "packed.ndjson.gz": gzipSync(ndjson(events)),
    "hits.ndjson": ndjson(events.map((event) => ({ _id: `id ${event.n}`, _source: event }))),
    "bulk.ndjson": ndjson(events.flatMap((event) => [{ index: { _id: `id ${event.n}` } }, event])),
    "seconds.ndjson": ndjson(eventsAt((n) => startOfTime / 1000 + n)),
    "local.ndjson.gz": gzipSync(
      ndjson(eventsAt((n) => (n < 500 ? events[n]["@timestamp"] : `03/${n < 2000 ? "04" : "20"}/2026 10:00:00`))),
    ),
  };
  for (const [name, bytes] of Object.entries(inputs)) {
    const files = filesWith({ [name]: bytes });
    const { outcome } = await sift(rules, files, plainly);
    assert.ok(outcome.matches.length > 600, name);
    assert.equal((await sift(rules, files, { threads: 1, sizes: small })).outcome, outcome, name);
  }
});

test("matches keep their own values when there come to be too many to borrow for", async () => {
  const events = Array.from({ length: 9000 }, (_, n) => ({ "@timestamp": startOfTime + n, inner: { n } }));
  const [rules, files] = [await rulesOf("any where inner.n >= 0"), filesWith({ "all.ndjson": ndjson(events) })];
  const matches = [];
  const options = { onMatch: (match) => matches.push(match.events[0]) };
  await detectInFiles(
    rules,
    files,
    options,
    { threads: 1, sizes: small },
    { onProblem: assert.unreachable, onWarning() {} },
  );
  assert.equal(matches, events);
});

test("a damaged bulk action does not change the id that the one before it gave", async () => {
  const pair = (id) => `{"index":{"_id":"${id}","routing":"r"}}\n{"@timestamp":${startOfTime},"n":"${id}"}\n`;
  const last = pair("sound").replace("\n", '\n{"index":{"_id":"damaged","routing":"\\q"}}\n');
  const files = filesWith({ "bulk.ndjson": Array.from({ length: 400 }, (_, id) => pair(id)).join("") + last });
  const ids = [];
  const handlers = { now: 0, onMatched: ({ id }) => ids.push(id), onProblem() {}, onWarning() {} };
  await siftFiles(await rulesOf('any where n == "sound"'), files, { checkInput: true, sizes: small }, handlers);
  assert.equal(ids, ["sound"]);
});

test.run();
