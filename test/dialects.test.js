import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load } from "eqlc";
import { asRules } from "./support/arbitraries.js";
import { eqlc, folderWith } from "./support/cli.js";
import { detect, diagnosticsOf, seededUpTo } from "./support/run.js";

test("Python's patterns agree with RegExp, where the two mean the same", async () => {
  const atom = fc
    .tuple(
      fc.constantFrom("a", "B", ".", " ", "\\w", "[^a]", "(a|b )", "(?:|-)"),
      fc.constantFrom("", "", "*", "+?", "{1,2}"),
    )
    .map((parts) => parts.join(""));
  const pattern = fc
    .array(fc.oneof(atom, atom, fc.constantFrom("^", "$", "\\b", "\\B", "|")), { maxLength: 5 })
    .map((parts) => parts.join(""));
  const text = fc.string({ unit: fc.constantFrom("a", "b", "A", " ", "-", "\n"), maxLength: 5 });
  const property = fc.asyncProperty(
    fc.array(pattern, { minLength: 20, maxLength: 20 }),
    fc.array(text, { minLength: 40, maxLength: 40 }),
    async (patterns, texts) => {
      const module = await load(asRules(patterns.map((source) => `match(s, ${JSON.stringify(source)})`)), {
        dialect: "endgame",
      });
      for (const s of texts) {
        const expected = patterns.filter((source) =>
          new RegExp(`^(?:${source.replaceAll("$", "(?=\\n?$)")})`, "is").test(s),
        );
        assert.equal(
          detect(module, [{ s }]).map(({ rule }) => patterns[rule.slice(1)]),
          expected,
          s,
        );
      }
    },
  );
  await fc.assert(property, { ...seededUpTo(25), endOnFailure: true });
});

test("macros that expand without end meet a limit", async () => {
  const macros = Array.from({ length: 40 }, (_, n) => `macro m${n + 1}(x) m${n}(x) or m${n}(x)`);
  const [{ code }] = await diagnosticsOf(
    compile(`macro m0(x) x == 1 ${macros.join("\n")} any where m40(a)`, { dialect: "endgame" }),
  );
  assert.is(code, "limit-exceeded");
});

test("an [analytic] file needs the endgame dialect, and gives its id and name", () => {
  const cwd = folderWith({
    "a.toml": "[analytic.metadata]\nid = 'x1'\nname = 'X'\n\n[analytic]\nquery = '''\nprocess where a = 'b'\n'''",
  });
  assert.match(eqlc(["check", "a.toml"], { cwd }).stderr, "--dialect endgame");
  assert.match(
    eqlc(["run", "a.toml", "--dialect", "endgame"], { cwd, input: '{"event_type":"process","a":"B"}' }).stdout,
    '"rule":"x1"',
  );
});

test("--portable warns of each construct that Elasticsearch refuses or answers differently", () => {
  const refused = [
    "a where b == c",
    "a where b in (c)",
    "a where b[0] == 1",
    'a where wildcard(b, "x")',
    "a where hour(b) == 1",
    "a where child of [b where true]",
    "a where @timestamp + interval 1 day > 5",
    'a where between(b, "x", "y", false, true) == ""',
    "a where true | unique b",
    "join by k [a where true] [b where true]",
    "sequence with maxspan=1s [a where true] as x [b where true]",
    "sequence by k + 1 with maxspan=1s [a where true] [b where true]",
  ];
  const different = [
    'a where endsWith(b, "*x")',
    'a where b regex~ "[a-c]"',
    "a where b + 1 in (2)",
    'a where string(b) regex "x"',
    "a where 1 / b == 1",
    "sequence with maxspan=1s [a where true] ![b where true]",
  ];
  const portable = [
    'a where b : "x*" and (c + 1) in (2) and c / 2 > 1 | head 1',
    "sample by k [a where true] [b where true]",
  ];
  const queries = [...refused, ...different, ...portable];
  const cwd = folderWith(Object.fromEntries(queries.map((query, index) => [`${index}.eql`, query])));
  const { stderr, status } = eqlc(["check", ".", "--portable"], { cwd });
  const codesOf = (index) =>
    [...stderr.matchAll(new RegExp(`^${index}\\.eql.*\\[(\\w+)-\\w+-elasticsearch\\]$`, "gm"))]
      .map(([, code]) => code)
      .join();
  assert.equal(
    queries.map((_, index) => codesOf(index)),
    [...refused.map(() => "refused"), ...different.map(() => "differs"), "", ""],
  );
  assert.is(status, 0);
  assert.not.match(eqlc(["check", "."], { cwd }).stderr, "elasticsearch");
});

test.run();
