interface Entry {
  message: string;
  help?: string;
  severity?: "warning";
}

/** Problems with how a query is written and put together, which Elasticsearch reports as parsing errors. */
const problemsOfForm = {
  "limit-exceeded": { message: "This is past the limit of {0} {1}", help: "Simplify or split the rule" },

  // Syntax
  "unexpected-token": { message: "Expected {0} but found {1}" },
  "unexpected-character": { message: "Unexpected character {0}" },
  "pasted-character": { message: "Found {0}, as word processors and web pages write it", help: "Write {1} instead" },
  unterminated: { message: "This {0} is never closed", help: "End it with {1}" },
  "single-equals": { message: "= does not compare", help: "Write == instead, or : to ignore case" },
  "single-quotes": { message: "Strings do not take single quotes", help: "Write double quotes instead: {0}" },
  "foreign-operator": { message: "{0} is not an EQL operator", help: "Write {1} instead" },
  "keyword-case": { message: "Keywords are lower case, so {0} is not one", help: "Write {1} instead" },
  "keyword-as-field": { message: "{0} is a keyword", help: "For a field of that name, write `{0}` with the backticks" },
  "chained-comparison": { message: "Comparisons cannot be chained", help: "Join them with and: a < b and b < c" },
  "unknown-escape": {
    message: "Unknown escape {0}",
    help: 'Write \\\\ for a backslash, or use a raw string: """..."""',
  },
  "invalid-code-point": { message: "{0} is not a Unicode character", help: "Write it as \\u{hex}, such as \\u{200f}" },
  "invalid-number": { message: "{0} is not a valid {1}" },
  "missing-category": {
    message: "A query starts with an event category",
    help: "Write any where ... to match every category",
  },
  "invalid-maxspan": {
    message: "maxspan needs a positive whole number and a unit",
    help: "Write it as 30s; the units are ms, s, m, h and d",
  },
  "invalid-runs": { message: "runs must be a whole number from 1 to 100" },

  "invalid-interval": {
    message: "Invalid interval: {0}",
    help: 'Write it as interval 2 hours, or interval "3 4:56:01" day to second',
  },

  // Queries
  "other-dialect": { message: "This rule is in the {0} dialect", help: "Build it with --dialect {0}" },
  "duplicate-name": { message: "The name {0} is already taken" },
  "no-such-stage": { message: "There is no events[{0}]", help: "The last is events[{1}]" },
  "too-few-stages": {
    message: "A {0} needs at least two stages",
    help: "Add a stage, or write the query without {0} and brackets",
  },
  "key-count": {
    message: "This stage has {0} join keys, but the first has {1}",
    help: "Give every stage as many keys",
  },
  "sample-without-keys": { message: "A sample needs a join key", help: "Write sample by <field>" },
  "not-allowed-here": { message: "{0} cannot be used {1}" },
  "missing-needs-maxspan": { message: "![...] needs a time limit", help: "Write sequence with maxspan=<time>" },
  "only-missing-stages": {
    message: "A sequence needs a stage without !",
    help: "Add the event that the missing ones are near",
  },
  "missing-until": { message: "until cannot take a missing event", help: "Write until [...] without the !" },
  "unknown-pipe": { message: "Unknown pipe {0}", help: "{1}" },
  "pipe-arguments": { message: "{0} takes {1}" },
} as const satisfies Record<string, Entry>;

/** Every problem that the compiler reports. `{0}` and so on are filled in. docs/diagnostics.md is made from this. */
export const catalogue = {
  // Rule files
  "unreadable-file": { message: "Cannot read this: {0}" },
  "invalid-rule-file": { message: "This is not a valid rule file: {0}" },
  "no-rules": {
    message: "No EQL rules found",
    help: "Rules are .eql files, .toml files with a query under [rule], and Kibana's .ndjson exports",
  },
  "no-exceptions": {
    message: "No exception lists found",
    help: "Give what Kibana exports: a line for each list and each item, with its list_id",
  },
  "duplicate-id": { message: "The id {0} is also that of a different rule in {1}", help: "Give each rule its own id" },
  "duplicate-tuning": {
    severity: "warning",
    message: "The rule {0} is also in {1}, with other filters or exceptions, and only those count",
    help: "Keep one of the two",
  },
  "setting-not-applied": { severity: "warning", message: "The rule's {0} is not applied", help: "{1}" },
  "tuning-not-applied": {
    severity: "warning",
    message: "The {0} is not applied, as {1}",
    help: "The rule fires as it would without it. Write it into the query",
  },
  "exceptions-not-given": {
    severity: "warning",
    message: "The exception list {0} was not given, and is not applied",
    help: "Export it with the rule, or name its file with --exceptions",
  },
  "exceptions-not-used": {
    severity: "warning",
    message: "No rule names the exception list {0}",
    help: "Name it in a rule's exceptions_list, or with // @exceptions {0}",
  },
  "invalid-metadata": { severity: "warning", message: "This @{0} is not applied", help: "{1}" },
  "invalid-option": { message: "Invalid value for {0}: {1}" },
  "invalid-request": { message: "[{0}] {1}" },

  ...problemsOfForm,

  // Expressions
  "unknown-function": { message: "Unknown function {0}", help: "{1}" },
  "unknown-variable": { message: "Unknown variable {0}", help: "A variable is named by the _arraysearch around it" },
  "unknown-unit": { message: "This function has no unit {0}", help: "{1}" },
  "no-insensitive-form": { message: "{0} has no ~ form", help: "Write {0} without the ~" },
  "argument-count": { message: "{0} takes {1}, not {2}", help: "Write {3}" },
  "wrong-type": { message: "Expected {0} but this is {1}" },
  "literal-needed": { message: "This must be {0}, known when the rule is built" },
  "invalid-regex": { message: "Invalid regular expression: {0}" },
  "invalid-block": {
    message: "{0} is not an IP address or CIDR block",
    help: 'Write it as "10.0.0.0/8" or "fe80::/10"',
  },
  "invalid-date": {
    message: "{0} is not a date",
    help: 'Write ISO 8601, such as "2026-03-04T10:00:00Z", or epoch milliseconds',
  },
  // With a schema
  "unknown-field": { message: "The schema has no field {0}", help: "{1}" },
  "mapping-not-applied": { severity: "warning", message: "The {0} in the mapping of {1} is not applied" },

  // Slips
  "misspelt-field": {
    severity: "warning",
    message: "{0} is nearly the name of a field, but is none",
    help: "Did you mean {1}?",
  },
  "misspelt-category": { severity: "warning", message: "ECS has no category {0}", help: "Did you mean {1}?" },
  "unknown-value": { severity: "warning", message: 'In ECS, {0} is never "{1}"', help: "{2}" },
  "misshapen-value": { severity: "warning", message: "In ECS, {0} {1}", help: "{2}" },
  "unquoted-text": {
    severity: "warning",
    message: "Without quotes, {0} is read as a field",
    help: 'Write "{0}" for the text',
  },
  "lookalike-character": {
    severity: "warning",
    message: "This string holds {0}, as word processors write it",
    help: "{1}, or write {2} if it is meant",
  },
  "sql-wildcard": {
    severity: "warning",
    message: "% is an ordinary character, and no wildcard as in SQL",
    help: "Write {0}{1}",
  },
  "list-in-string": { severity: "warning", message: "This is one name, and not a list of them", help: "Write ({0})" },
  "regex-as-text": {
    severity: "warning",
    message: "This looks like a regular expression, which {0} does not take",
    help: "Write regex, or regex~ to ignore case",
  },
  "foreign-regex": {
    severity: "warning",
    message: "{0} has another meaning in Lucene's regular expressions",
    help: "{1}",
  },
  "regex-operator": {
    severity: "warning",
    message: "In Lucene's regular expressions, {0} means {1}",
    help: "Write [{0}] for the character",
  },
  "doubled-backslash": {
    severity: "warning",
    message: "This path has two backslashes between its parts",
    help: 'Write \\\\ for each in "...", and \\ in """..."""',
  },
  "literal-star": {
    severity: "warning",
    message: "With {0}, * is an ordinary character",
    help: "For a wildcard, write like, or : to ignore case too",
  },
  "regex-anchor": {
    severity: "warning",
    message: "^ and $ are ordinary characters in a regex",
    help: "Leave them out: it always matches the whole text",
  },
  "escape-in-path": {
    severity: "warning",
    message: "A backslash in this path makes a control character",
    help: 'Write \\\\ for a backslash, or use a raw string: """..."""',
  },
  "no-maxspan": {
    severity: "warning",
    message: "This sequence has no time limit, so it joins events however far apart",
    help: "Add with maxspan=<time>",
  },
  "never-holds": {
    severity: "warning",
    message: "This condition can never hold",
    help: "Look for an and that should be an or, and for tests that contradict each other",
  },
  "dead-branch": {
    severity: "warning",
    message: "This branch can never hold, so the rule fires only by its others",
    help: "Look for a test, in it or beside the or, that contradicts it",
  },
  "always-holds": {
    severity: "warning",
    message: "This holds for every value, since none equals both",
    help: "Join the tests with and, or write not in",
  },
  "unused-ignore": { severity: "warning", message: "This comment silences nothing", help: "{0}" },

  // From eqlc test
  "test-failed": { message: "The case {0} fails" },
  "invalid-test-file": { message: "This test file cannot be run: {0}" },
  "no-matching-case": { message: "No case expects a match of {0}", help: "Add one to the test file beside the rule" },

  // From eqlc check --portable
  "refused-by-elasticsearch": { severity: "warning", message: "Elasticsearch does not accept {0}" },
  "differs-in-elasticsearch": { severity: "warning", message: "In Elasticsearch, {0}" },
} as const satisfies Record<string, Entry>;

export type DiagnosticCode = keyof typeof catalogue;

export function isSyntaxCode(code: string): boolean {
  return Object.hasOwn(problemsOfForm, code);
}

export function entryOf(code: DiagnosticCode): Entry {
  return catalogue[code];
}

/** The message with an ellipsis for each part that depends on the rule. */
export function descriptionOfCode(code: string): string {
  return entryOf(code as DiagnosticCode).message.replace(/\{\d\}/g, "…");
}
