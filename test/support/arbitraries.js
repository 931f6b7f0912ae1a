// Few fields, words and times, so that random rules and random events often meet.
import fc from "fast-check";
import { numbered } from "./run.js";

const fragments = [
  "a",
  "B",
  "ab",
  "cmd",
  "CMD",
  ".exe",
  "\\",
  "é",
  "É",
  "\u212a",
  "k",
  "😀",
  "1",
  "1.0",
  "2e0",
  " ",
  "\\windows\\system32\\",
];
const word = fc.array(fc.constantFrom(...fragments), { maxLength: 2 }).map((parts) => parts.join(""));
const wildcard = fc
  .array(fc.constantFrom(...fragments, "*", "*", "*", "*", "?"), { maxLength: 4 })
  .map((parts) => parts.join(""));
const field = fc.constantFrom(
  "a",
  "b",
  "p.name",
  "p.q.r",
  "a",
  "p.name",
  "constructor.name",
  "b.caseless",
  "a.length",
  "p[0].name",
);
const category = fc.constantFrom("process", "file", "any");
const small = fc.integer({ min: 0, max: 3 });
const listOf = (item) =>
  fc.array(item, { minLength: 1, maxLength: 6 }).map((items) => `(${items.map((value) => JSON.stringify(value))})`);
export const spaced = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(" "));

const regex = fc.constantFrom(".*cmd.*", "(a|B)+.*", ".*(ab|k)\\.exe", "~(a.*)", ".*a.*&.*1", "[a-k]?<0-2>", "(cmd)?é");
const simpleTest = fc.oneof(
  spaced(field, fc.constantFrom(":", "like", "like~"), listOf(wildcard)),
  spaced(field, fc.constantFrom("in", "in~", "not in"), listOf(fc.oneof(word, small, fc.boolean(), fc.constant(null)))),
  spaced(
    field,
    fc.constantFrom("==", "!=", "<", ">="),
    fc.oneof(word.map(JSON.stringify), small, field, fc.constant("null")),
  ),
  spaced(field, fc.constantFrom("regex", "regex~"), listOf(regex)),
  spaced(
    fc.constantFrom("startsWith~", "endsWith", "stringContains~"),
    "(",
    field,
    ",",
    fc.oneof(word.map(JSON.stringify), field),
    ")",
  ),
  spaced(
    fc.constantFrom("length(", "number(", "indexOf(a,", "substring(b, "),
    field,
    ")",
    fc.constantFrom("> 1", "== null", ': "*"'),
  ),
  spaced(
    "_arraysearch(p, $v, $v.name",
    fc.constantFrom("==", "!=", ":"),
    fc.oneof(word.map(JSON.stringify), field),
    ")",
  ),
  spaced("os", fc.constantFrom("==", ":"), fc.constantFrom('"linux"', '"Windows"')),
);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    simpleTest,
    spaced("(", tie("condition"), fc.constantFrom("and", "and", "or"), tie("condition"), ")"),
    spaced(fc.constantFrom("not (", "(", "false == (", "null != ("), tie("condition"), ")"),
  ),
}));

const eventQuery = spaced(category, "where", fc.constantFrom("", 'os : "linux" and', 'os == "Windows" and'), condition);
const stage = spaced("[", category, "where", fc.oneof(simpleTest, fc.constant("true")), "]");
const keys = fc.constantFrom("by os", "by ?a", "by k", "by k, ?os");
const maxspan = fc.constantFrom("with maxspan=2s", "with maxspan=9s");
const perhaps = (arbitrary) => fc.oneof(fc.constant(""), arbitrary);
const missing = perhaps(spaced("!", stage));

export const statefulQuery = spaced(
  fc.oneof(
    spaced(
      "sequence",
      perhaps(keys),
      perhaps(maxspan),
      stage,
      stage,
      perhaps(fc.constant("with runs=2")),
      perhaps(spaced("until", stage)),
    ),
    spaced("sequence", perhaps(keys), maxspan, missing, stage, missing, stage, missing),
    spaced("sample", keys, stage, stage),
    spaced(eventQuery, "| head 9"),
    spaced("join", keys, stage, stage, perhaps(spaced("until", stage))),
    spaced("sequence", keys, stage, "as first [ any where a == first.b or", simpleTest, "]"),
    spaced(
      "any where",
      simpleTest,
      fc.constantFrom("and", "or"),
      fc.constantFrom("child", "descendant", "event"),
      "of",
      stage,
    ),
    spaced(
      eventQuery,
      "|",
      fc.constantFrom("unique a", "unique_count k", "count os, k", "count", "sort b, k", "filter k > 1"),
    ),
  ),
  fc.constantFrom("", "", "", "| head 3", "| tail 2"),
);

export const anyQuery = fc.oneof({ weight: 3, arbitrary: eventQuery }, { weight: 1, arbitrary: statefulQuery });

const scalar = fc.oneof(
  { weight: 4, arbitrary: word },
  { weight: 1, arbitrary: fc.oneof(small, fc.boolean(), fc.constantFrom(null, 1n, 1.5)) },
);
const value = fc.oneof(
  scalar,
  fc.array(fc.oneof({ weight: 9, arbitrary: scalar }, fc.array(scalar, { maxLength: 2 })), { maxLength: 3 }),
);
const inner = fc.record(
  { name: value, q: fc.record({ r: value }, { noNullPrototype: true }), "q.r": value },
  { requiredKeys: [], noNullPrototype: true },
);
const event = fc.record(
  {
    event: fc.record(
      { category: fc.constantFrom("process", "file", ["file", "process"], ["other"]) },
      { noNullPrototype: true },
    ),
    os: fc.constantFrom("linux", "Windows", "LINUX", ["Windows", "linux"]),
    k: fc.oneof(small, fc.array(small, { maxLength: 2 })),
    "process.entity_id": fc.nat(5),
    "process.parent.entity_id": fc.nat(5),
    a: value,
    b: value,
    p: fc.oneof(inner, fc.array(inner, { maxLength: 2 })),
    "p.name": value,
    "constructor.name": value,
  },
  { requiredKeys: ["event"], noNullPrototype: true },
);

/** Events whose times move by one of these steps, in seconds. */
export function eventStream(steps = [0, 1, 1, 3]) {
  return fc.array(fc.tuple(event, fc.constantFrom(...steps)), { minLength: 20, maxLength: 60 }).map((pairs) => {
    let t = 0;
    return numbered(pairs.map(([fields, step]) => ({ ...fields, t: (t += step) })));
  });
}

export const asRules = (queries) => queries.map((query, index) => ({ id: `r${index}`, query }));
