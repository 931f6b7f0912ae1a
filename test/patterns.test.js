import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { asRules } from "./support/arbitraries.js";
import { detect, seeded, seededUpTo } from "./support/run.js";

// A naive matcher is a function of a text's characters. Each arbitrary gives a pattern together with its matcher.
const splits = (text) => Array.from({ length: text.length + 1 }, (_, at) => [text.slice(0, at), text.slice(at)]);
const followedBy = (first, second) => (text) => splits(text).some(([head, tail]) => first(head) && second(tail));
const isEmpty = (text) => text.length === 0;
const oneOf = (test) => (text) => text.length === 1 && test(text[0]);
const repeated = (part, min, max) => (text) =>
  (isEmpty(text) && (min <= 0 || part(text))) ||
  (max > 0 &&
    splits(text).some(([head, tail]) => head.length > 0 && part(head) && repeated(part, min - 1, max - 1)(tail)));

const letters = ["a", "b", "A", "1", "\n", "😀"];
const texts = fc.array(fc.array(fc.constantFrom(...letters), { maxLength: 5 }), { minLength: 40, maxLength: 40 });
const letter = (fold) =>
  fc.constantFrom(...letters).map((wanted) => [wanted, oneOf((found) => fold(found) === fold(wanted))]);

function wildcards(fold) {
  const part = fc.oneof(letter(fold), fc.constantFrom(["*", () => true], ["?", oneOf(() => true)]));
  const concatenated = (parts) =>
    parts.reduce(([text, fits], [more, next]) => [text + more, followedBy(fits, next)], ["", isEmpty]);
  return fc.array(part, { maxLength: 6 }).map(concatenated);
}

function regexes(fold) {
  const atoms = fc.constantFrom(
    [".", oneOf(() => true)],
    ["@", () => true],
    ["#", () => false],
    ["()", isEmpty],
    ["[^a1]", oneOf((found) => !["a", "1"].includes(fold(found)))],
    ["\\w", oneOf((found) => /\w/.test(found))],
    ["<1-11>", (text) => ["1", "11"].includes(text.join(""))],
  );
  const counts = fc.constantFrom(
    ["?", 0, 1],
    ["*", 0, Infinity],
    ["+", 1, Infinity],
    ["{2}", 2, 2],
    ["{1,3}", 1, 3],
    ["{2,}", 2, Infinity],
  );
  return fc.letrec((tie) => {
    const binary = (operator, combine) =>
      fc
        .tuple(tie("regex"), tie("regex"))
        .map(([[left, first], [right, second]]) => [`(${left}${operator}${right})`, combine(first, second)]);
    return {
      regex: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(letter(fold), atoms),
        binary("", followedBy),
        binary("|", (first, second) => (text) => first(text) || second(text)),
        binary("&", (first, second) => (text) => first(text) && second(text)),
        tie("regex").map(([text, fits]) => [`(~${text})`, (found) => !fits(found)]),
        fc
          .tuple(tie("regex"), counts)
          .map(([[text, fits], [sign, min, max]]) => [`(${text}${sign})`, repeated(fits, min, max)]),
      ),
    };
  }).regex;
}

const lower = (text) => text.toLowerCase();
const engines = {
  like: wildcards(String),
  "like~": wildcards(lower),
  regex: regexes(String),
  "regex~": regexes(lower),
};

for (const [operator, patterns] of Object.entries(engines)) {
  test(`${operator} agrees with a naive matcher`, async () => {
    const property = fc.asyncProperty(
      fc.array(patterns, { minLength: 25, maxLength: 25 }),
      texts,
      async (pairs, subjects) => {
        const module = await load(
          asRules(pairs.map(([pattern]) => `any where s ${operator} ${JSON.stringify(pattern)}`)),
        );
        for (const subject of subjects) {
          const found = detect(module, [{ s: subject.join("") }]).map(({ rule }) => pairs[rule.slice(1)][0]);
          assert.equal(
            found,
            pairs.filter(([, fits]) => fits(subject)).map(([pattern]) => pattern),
            subject.join(""),
          );
        }
      },
    );
    await fc.assert(property, { ...seededUpTo(25), endOnFailure: true });
  });
}

test("a decimal range holds just its numbers", async () => {
  const bound = fc.integer({ min: 0, max: 1200 });
  const property = fc.asyncProperty(bound, bound, async (from, to) => {
    const { matches } = await load(`any where s regex "<${from}-${to}>"`);
    for (let n = 0; n < 1300; n++)
      assert.is(matches({ s: `${n}` }), n >= Math.min(from, to) && n <= Math.max(from, to));
  });
  await fc.assert(property, seededUpTo(20));
});

test("texts that would make a backtracking matcher run for years get their answer", async () => {
  const s = "a".repeat(200_000);
  for (const [condition, tail] of [
    ['like "*a*a*a*a*a*a*a*b*"', "b"],
    ['regex "(a+)+b"', "b"],
    ['regex~ "(a|aa)*(a*)*b"', "B"],
  ]) {
    const { matches } = await load(`any where s ${condition}`);
    assert.equal([matches({ s }), matches({ s: s + tail })], [false, true]);
  }
});

test("an automaton stays right once it can remember no more subsets", async () => {
  const { matches } = await load('any where s regex ".*a.{20}"');
  const text = fc.string({ unit: fc.constantFrom("a", "b", "b", "é"), minLength: 10, maxLength: 300, size: "max" });
  fc.assert(
    fc.property(text, (s) => matches({ s }) === (s.at(-21) === "a")),
    seeded(500),
  );
});

test("long runs of characters that change nothing hide no character that does", async () => {
  const character = fc.constantFrom(..."abB17-]\\^\0\n\x7fé\u212a😀");
  const run = fc.tuple(character, fc.constantFrom(1, 1, 2, 11, 12, 13, 14, 40)).map(([one, n]) => one.repeat(n));
  const text = fc.array(run, { maxLength: 6 }).map((runs) => runs.join(""));
  const manyLoops = Array(10).fill("[^a]*a[^b]*b").join("");
  for (const pattern of [".*[0-9]b.*", "[^a]*a[^b]*", "[a-z]*", ".*[é😀].*", ".*k", ".*\\].*\\^", "a*.b*", manyLoops]) {
    for (const [operator, flags] of [
      ["regex", "su"],
      ["regex~", "sui"],
    ]) {
      const { matches } = await load(`any where s ${operator} ${JSON.stringify(pattern)}`);
      const expected = new RegExp(`^(?:${pattern})$`, flags);
      const agrees = (s) => matches({ s }) === expected.test(s);
      fc.assert(fc.property(text, agrees), seeded(500));
      assert.ok(agrees(`${"1".repeat(20)}a${"7".repeat(20)}b`.repeat(10)), pattern);
    }
  }
});

test.run();
