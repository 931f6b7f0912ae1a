// A pack's lists turn texts away by a few characters. They must agree with testing each pattern in full.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { asRules } from "./support/arbitraries.js";
import { detect, loadWith, seeded } from "./support/run.js";

// The Kelvin sign and the long s fold to ASCII, and the Deseret letters are two cases beyond U+FFFF.
const letters = [..."aAbk\u212asſ.é\u{10400}\u{10428}"];
const textOf = (characters, maxLength) =>
  fc.array(fc.constantFrom(...characters), { maxLength, size: "max" }).map((list) => list.join(""));
const pattern = fc
  .tuple(fc.constantFrom("", "", "?", "*"), textOf([...letters, ...letters, "*", "?"], 16), fc.constantFrom("", "*"))
  .map((parts) => parts.join(""));
const list = fc.oneof(fc.array(pattern, { minLength: 1 }), fc.array(textOf(letters, 14), { minLength: 7 }));

/** Texts that fit the pattern, and texts that nearly do. */
function textsNear(written) {
  return ["", "b", "\u{10400}", "ab.\u212a"].flatMap((filling) => {
    const text = written.replaceAll("*", filling).replaceAll("?", [...filling][0] ?? "a");
    return [text, text.toUpperCase(), text.toLowerCase(), `${text}a`, [...text].slice(1).join("")];
  });
}

async function compareWithPlain(queries, texts, leastMatches) {
  const events = texts.map((text, id) => ({ id, text: id % 5 === 0 ? [null, "other", text] : text }));
  const found = async (switches) =>
    detect(await loadWith(asRules(queries), {}, switches), events).map(({ rule, events: [{ id }] }) => `${rule} ${id}`);
  const expected = await found({ shortcuts: false });
  assert.ok(expected.length > leastMatches);
  assert.equal((await found({ index: true })).join(), expected.join());
}

const quoted = (texts) => texts.map((text) => `"${text}"`).join(", ");

for (const operator of [":", "like"]) {
  test(`lists of ${operator} agree with their patterns`, () => {
    const lists = fc.sample(list, seeded(60));
    const queries = lists.map((patterns) => `any where text ${operator} (${quoted(patterns)})`);
    return compareWithPlain(queries, lists.flat().flatMap(textsNear), 2000);
  });
}

test("whole texts that differ only where the hash does not look are told apart", () => {
  const names = Array.from({ length: 400 }, (_, number) => `h${1000 + number}.a-long-common-ending.example`);
  const queries = Array.from(
    { length: 40 },
    (_, rule) => `any where text : (${quoted(names.slice(rule * 5, rule * 5 + 9))})`,
  );
  return compareWithPlain(queries, [...names, ...names.map((name) => name.toUpperCase())], 700);
});

test.run();
