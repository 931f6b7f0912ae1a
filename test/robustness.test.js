import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, CompileError, load } from "eqlc";
import { cases } from "./support/cases.js";
import { scaled } from "./support/length.js";
import { detect, seededUpTo } from "./support/run.js";

test("any text gives a module or a diagnostic", async () => {
  const tokensOf = (query) => query.match(/"(?:\\.|[^"\\])*"|\w+|\S/g);
  const token = fc.constantFrom(...new Set(cases.flatMap(({ query }) => tokensOf(query))));
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.array(token, { maxLength: 2 }));
  const mutated = fc
    .tuple(fc.constantFrom(...cases), fc.array(edit, { maxLength: 2 }))
    .map(([{ query, options }, edits]) => {
      const tokens = tokensOf(query);
      for (const [at, removed, added] of edits) tokens.splice(at % (tokens.length + 1), removed, ...added);
      return [
        tokens
          .join(" ")
          .replace(/([=<>!]) =/g, "$1=")
          .replace(/ ~/g, "~")
          .replace(/([@$]) /g, "$1"),
        options,
      ];
    });
  const noise = fc.string({ unit: "binary" }).map((text) => [text, {}]);
  const regex = fc
    .string({ unit: fc.constantFrom(...'ab1-,()[]{}<>|&~*+?.\\^"@#') })
    .map((text) => [`any where a regex ${JSON.stringify(text)}`, {}]);
  const outcomes = { modules: 0, diagnostics: 0 };
  const property = fc.asyncProperty(fc.oneof(mutated, mutated, mutated, noise, regex), async ([text, options]) => {
    try {
      detect(await load(text, options), [{ a: "x" }]);
      outcomes.modules++;
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      assert.ok(error.diagnostics.every(({ line, column, message }) => line >= 1 && column >= 1 && message));
      outcomes.diagnostics++;
    }
  });
  await fc.assert(property, seededUpTo(2000));
  assert.ok(outcomes.modules > scaled(100) && outcomes.diagnostics > scaled(100));
});

test("any string or field name stays data", async () => {
  const nasty = [
    "\\",
    '"',
    "'",
    "`",
    "${",
    "}",
    "/*",
    "*/",
    "//",
    "</script>",
    "\u2028",
    "\0",
    "\n",
    "__proto__",
    "reader",
    "$&",
    "é",
    ";throw 1;",
  ];
  const text = fc
    .array(fc.oneof(fc.constantFrom(...nasty), fc.string({ unit: "binary", maxLength: 2 })), {
      minLength: 1,
      maxLength: 5,
    })
    .map((parts) => parts.join(""));
  const quoted = (value) =>
    `"${[...value].map((character) => `\\u{${character.codePointAt(0).toString(16)}}`).join("")}"`;
  const property = fc.asyncProperty(text, text, text, fc.boolean(), async (value, rawName, id, minify) => {
    fc.pre(value !== "");
    const name = rawName.replace(/[\r\n.]/g, "_");
    const field = `\`${name.replaceAll("`", "``")}\``;
    const query = `any where ${field} == ${quoted(value)} and stringContains~(${field}, ${quoted(value)})`;
    const sources = [
      { id, name: value, query },
      { id: `${id}2`, query: `sample by ${field} [${query}] [${query}]` },
    ];
    const events = [{ [name]: value }, { [name]: `${value}x` }, { [name]: value }];
    assert.equal(
      detect(await load(sources[0], { minify }), events).map(({ rule }) => rule),
      [id, id],
    );
    const pack = await load(sources, { minify });
    assert.equal(
      detect(pack, events).map(({ rule }) => rule),
      [id, id, `${id}2`],
    );
    assert.equal([pack.rules[0].name, pack.rules[1].keyNames[0]], [value, [field]]);
    assert.not.match((await compile(sources, { minify })).code, /<\/script/i);
  });
  await fc.assert(property, seededUpTo(80));
});

test("what an event inherits is no field", async () => {
  const { matches } = await load("any where a.b == 1");
  assert.not.ok(matches(Object.create({ a: { b: 1 } })));
  assert.not.ok(matches({ a: Object.create({ b: 1 }) }));
  assert.ok(matches(Object.assign(Object.create(null), { a: { b: 1 } })));
});

test.run();
