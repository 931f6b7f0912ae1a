// Skipping lines must change nothing but the time: each test compares a run with one that parses every line.
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gateMaker } from "../dist/files/events/gate.js";
import { otherSpellings } from "../dist/files/events/needles.js";
import { foldText } from "../dist/runtime/text/fold.js";
import { asRules } from "./support/arbitraries.js";
import { eqlc, ndjson, parseLines } from "./support/cli.js";
import { scaled } from "./support/length.js";
import { seeded, startOfTime } from "./support/run.js";
import { filesWith, plainly, rulesOf, sift, small } from "./support/sifting.js";

const skipping = { threads: 1, sizes: small };

async function compare(rules, files) {
  const [skipped, parsed] = [await sift(rules, files, skipping), await sift(rules, files, plainly)];
  assert.equal(skipped.outcome, parsed.outcome);
  return { ...parsed.outcome, share: skipped.pushed / parsed.pushed };
}

const words = ["task", "Kiosk", "a/b/cdef", "x\\run\\y", 'say "hi"', "größe", "1000", "4688", "true", "tab\there"];
const word = fc.constantFrom(...words).map((text) => JSON.stringify(text).slice(1, -1));
const field = fc.constantFrom("a.name", "body", "a.name.keyword", "list[0]");
const leaf = fc.oneof(
  fc.tuple(field, fc.constantFrom("==", ":", "like~", "!="), word).map(([f, op, w]) => `${f} ${op} "${w}"`),
  fc.tuple(field, word).map(([f, w]) => `${f} : "*${w}*"`),
  fc.tuple(field, word, word).map(([f, v, w]) => `${f} in~ ("${v}", "${w}")`),
  fc
    .tuple(fc.constantFrom("startsWith~", "endsWith", "stringContains~"), field, word)
    .map(([g, f, w]) => `${g}(${f}, "${w}")`),
  fc.tuple(field, fc.constantFrom(1000, 4688, 12.5)).map(([f, n]) => `${f} == ${n}`),
  field.map((f) => `${f} regex~ ".*kios[a-z].*"`),
);
const condition = fc.oneof(
  leaf,
  fc.tuple(leaf, fc.constantFrom("and", "or", "and not"), leaf).map((parts) => parts.join(" ")),
);
const stage = condition.map((text) => `[any where ${text}]`);
const query = fc.oneof(
  { weight: 3, arbitrary: condition.map((text) => `any where ${text}`) },
  { weight: 1, arbitrary: fc.tuple(stage, stage, stage).map(([a, b, c]) => `sequence ${a} ${b} until ${c}`) },
  { weight: 1, arbitrary: fc.tuple(stage, stage).map(([a, b]) => `sequence with maxspan=20s ${a} !${b}`) },
);

/** Events in JSON as no two programs would write it. */
function spelledLines(below, count) {
  const pick = (choices) => choices[below(choices.length)];
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  function spellLetter(letter) {
    const other = pick([letter.toUpperCase()[0], { s: "\u017f", k: "\u212a" }[letter] ?? letter, letter, letter]);
    return pick([
      escape(other),
      escape(other).toUpperCase().replace("U", "u"),
      other === "/" ? "\\/" : JSON.stringify(other).slice(1, -1),
    ]);
  }
  function spell(text) {
    const at = below(text.length * 2);
    return `"${[...text].map((letter, index) => (index === at ? spellLetter(letter) : JSON.stringify(letter).slice(1, -1))).join("")}"`;
  }
  const numbers = [
    "1000",
    "1e3",
    "0.1E+4",
    "1000.0",
    "4.688e3",
    "46880e-1",
    "4687.99999999999999999",
    "125e-1",
    "true",
  ];
  function value() {
    if (below(40) > 0) return pick(['"other"', "17", '"25"']);
    const text = pick([pick(numbers), spell(pick(words)), spell(`pre ${pick(words)} post`)]);
    return pick([text, text, `[${text}]`, ` [ "x", ${text} ] `]);
  }
  const key = (name) => (below(200) === 0 ? spell(name) : `"${name}"`) + pick([":", ":", " : "]);
  return Array.from({ length: count }, (_, index) => {
    const time = below(300) === 0 ? "" : `"@timestamp":"${new Date(startOfTime + index * 1000).toISOString()}",`;
    const named = pick([`${key("a")}{${key("name")}${value()}}`, `${key("a.name")}${value()}`]);
    const event = `{${time}"event":{"category":"c"},${named},${key("body")}${value()},"list":[${value()}]}`;
    const rare = [
      `{"Records":[${event},${event}]}`,
      `{"index":{"_id":"${index}"}}\n${event}`,
      `{"_source":${event}}`,
      "",
    ];
    return below(100) === 0 ? pick(rare) : event;
  });
}

test("random rules find the same in events of random spellings", async () => {
  const numbers = fc.sample(fc.noBias(fc.nat(1e6)), seeded(100_003));
  let used = 0;
  const lines = spelledLines((limit) => numbers[used++ % numbers.length] % limit, 6000);
  const text = lines.join("\n");
  const inputs = [
    filesWith({ "plain.ndjson": text }),
    filesWith({ "windows.ndjson": `\ufeff${lines.join("\r\n")}\r\n` }),
    filesWith({ "wide.ndjson": Buffer.from(`\ufeff${text}`, "utf16le"), "packed.ndjson.gz": gzipSync(text) }),
  ];
  const outcomes = [];
  for (const [index, queries] of fc
    .sample(fc.array(query, { minLength: 1, maxLength: 2 }), seeded(scaled(240)))
    .entries()) {
    outcomes.push(await compare(await rulesOf(asRules(queries)), inputs[index % inputs.length]));
  }
  const telling = outcomes.filter(({ share, matches }) => share < 0.7 && matches.length > 0);
  assert.ok(telling.length > outcomes.length / 4, `only ${telling.length} runs both skipped and matched`);
});

test("the letters that fold to ASCII are all known, written and escaped", () => {
  for (let code = 0x80; code <= 0x1ffff; code++) {
    const letter = String.fromCodePoint(code);
    if (foldText(letter) > "\x7f" && !/[\0-\x7f]/iu.test(letter)) continue;
    assert.match(Buffer.from(letter).toString("latin1"), otherSpellings);
    assert.match(`\\u${code.toString(16).padStart(4, "0")}`, otherSpellings);
  }
});

test("the gate finds a text at every place of a long block", () => {
  const gate = gateMaker()(["needle", "abc"]);
  for (const place of [0, 1, 15, 16, 131_066, 131_069, 131_071, 131_072, 299_994]) {
    const block = Buffer.alloc(300_000, "-");
    block.write("NeEdLe", place);
    assert.equal(gate(block), [place]);
  }
  assert.equal(gate(Buffer.from("xxabc")), [2]);
});

const filler = (count, more = {}) =>
  Array.from({ length: count }, (_, index) => ({ "@timestamp": startOfTime + index, n: "nothing", ...more }));

test("a schema's null_value is found, though no line holds it", async () => {
  const schema = { properties: { n: { type: "keyword", null_value: "absent" }, "@timestamp": { type: "date" } } };
  const files = filesWith({ "a.ndjson": ndjson([...filler(3000), ...filler(1, { n: null })]) });
  assert.is((await compare(await rulesOf('any where n == "absent"', { schema }), files)).matches.length, 1);
});

test("a time is found in the form that the reader gives it", async () => {
  const files = filesWith({ "a.ndjson": ndjson([...filler(3000), { "@timestamp": 1_900_000_000 }]) });
  assert.is((await compare(await rulesOf('any where @timestamp : "2030-03*"'), files)).matches.length, 1);
});

test("the warning that no event has a category is true, however late the one that has", async () => {
  const rules = await rulesOf('any where n == "wanted"');
  const without = await compare(rules, filesWith({ "a.ndjson": ndjson(filler(9000)) }));
  assert.match(without.messages.join(), "No event has event.category");
  assert.ok(without.share < 0.5);
  const late = [...filler(9000), ...filler(1, { event: { category: "c" } }), ...filler(50)];
  assert.equal((await compare(rules, filesWith({ "a.ndjson": ndjson(late) }))).messages, []);
});

test("times that only look right are counted as unusable", async () => {
  const odd = ["2026-02-31T00:00:00Z", "2026-01-01Tgarbage", null].map((time) => ({
    "@timestamp": time,
    o: { "@timestamp": startOfTime },
  }));
  const files = filesWith({ "a.ndjson": ndjson([...filler(500), ...odd, ...filler(5000)]) });
  const { stats, share } = await compare(
    await rulesOf('sequence [any where n == "one"] [any where n == "two"]'),
    files,
  );
  assert.equal([stats.untimed, share < 0.5], [3, true]);
});

test("a file of local dates is read as one, also below lines with no time", async () => {
  const dated = (time, n) => ({ "@timestamp": `${time}/2026 10:00:00`, n });
  const events = [
    ...Array(2000).fill({ note: "heading" }),
    ...Array(3000).fill(dated("03/20", "x")),
    ...Array(3000).fill(dated("03/04", "wanted")),
  ];
  const rules = await rulesOf('any where n == "wanted" and month(@timestamp) == 3');
  assert.is((await compare(rules, filesWith({ "a.ndjson": ndjson(events) }))).matches.length, 3000);
});

test("a skipped line is not checked, unless --check-input is given", () => {
  const half = ndjson(filler(5000, { event: { category: "c" }, text: "x".repeat(900) }));
  const [file] = filesWith({ "a.ndjson": `${half}{"@timestamp":1,oops}\n{"@timestamp":1,"cut\n${half}{"n":"wanted"}` });
  const linesBlamed = (...flags) => {
    const { stdout, stderr } = eqlc(["run", "-q", 'any where n == "wanted"', file, ...flags]);
    assert.is(parseLines(stdout).length, 1);
    return [...stderr.matchAll(/ndjson:(\d+):/g)].map(([, line]) => Number(line));
  };
  assert.equal(linesBlamed(), [5002]);
  assert.equal(linesBlamed("--check-input"), [5001, 5002]);
});

test.run();
