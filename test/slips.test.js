import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, readRules } from "eqlc";
import { checkRules, parseRules } from "../dist/compiler/analyze/index.js";
import { resolveOptions } from "../dist/compiler/options/index.js";
import { eqlc, folderWith, root } from "./support/cli.js";
import { diagnosticsOf } from "./support/run.js";

function check(query, options = {}) {
  const { checking } = resolveOptions(options);
  return checkRules(parseRules([{ id: "r", query }], checking.dialect), checking).diagnostics;
}

const raw = String.raw;
/** The query, the code, the text that is underlined, and a part of the fix. */
const slips = [
  ['any where event.type in ("start", "strat")', "unknown-value", '"strat"', '"start"?'],
  ['any where endsWith(process.name, "*.exe")', "literal-star", '"*.exe"', "like"],
  ['any where network.transport == "TCP"', "misshapen-value", '"TCP"', '"tcp"'],
  ['any where process.executable : "cmd.exe"', "misshapen-value", '"cmd.exe"', "name"],
  [raw`any where registry.path : "HKLM:\\*"`, "misshapen-value", raw`"HKLM:\\*"`, "colon"],
  ['any where process.name : "a.exe|b.exe"', "list-in-string", '"a.exe|b.exe"', '("a.exe", "b.exe")'],
  ['any where user.name != "a" or user.name != "b"', "always-holds", 'user.name != "b"', "not in"],
  ['process where process.nmae == "a"', "misspelt-field", "process.nmae", "process.name?"],
  ['any where proces.parent.name == "a"', "misspelt-field", "proces.parent.name", "process.parent.name?"],
  ['any where process.commandLine == "a"', "misspelt-field", "process.commandLine", "process.command_line?"],
  ['process where process_name == "a"', "misspelt-field", "process_name", "process.name?"],
  ['process where CommandLine : "*a*"', "misspelt-field", "CommandLine", "process.command_line?"],
  ['any where file.name.txet == "a"', "misspelt-field", "file.name.txet", "file.name.text?"],
  ['any where file.nam.caseless == "a"', "misspelt-field", "file.nam.caseless", "file.name.caseless?"],
  ["sequence by hots.id with maxspan=1s [file where true] [file where true]", "misspelt-field", "hots.id", "host.id?"],
  ["procses where true", "misspelt-category", "procses", "process?"],
  ["processes where true", "misspelt-category", "processes", "process?"],
  ["any where child of [Process where true]", "misspelt-category", "Process", "process?"],
  ["registry_set where true", "misspelt-category", "registry_set", "registry?"],
  ['any where event.type == "strat"', "unknown-value", '"strat"', '"start"?'],
  ['any where event.type in ("start", "chnage")', "unknown-value", '"chnage"', '"change"?'],
  ['any where event.type == "begin"', "unknown-value", '"begin"', "access, admin"],
  ['any where event.outcome != "failed"', "unknown-value", '"failed"', '"failure"?'],
  ['any where host.os.type == "Windows"', "unknown-value", '"Windows"', '"windows"?'],
  ['file where file.extension : ".exe"', "misshapen-value", '".exe"', '"exe"'],
  [raw`process where process.name : "*\\cmd.exe"`, "misshapen-value", raw`"*\\cmd.exe"`, '"cmd.exe"'],
  ['any where source.ip == "10.0.0.0/8"', "misshapen-value", '"10.0.0.0/8"', "cidrMatch"],
  ["process where process.name == cmd.exe", "unquoted-text", "cmd.exe", '"cmd.exe"'],
  ['any where user.name in ("admin", root)', "unquoted-text", "root", '"root"'],
  ["any where event.dataset == aws.cloudtrail", "unquoted-text", "aws.cloudtrail", '"aws.cloudtrail"'],
  ["any where process.name == ssh-agent", "unquoted-text", "ssh-agent", '"ssh-agent"'],
  ["any where startsWith(process.name, power)", "unquoted-text", "power", '"power"'],
  ['any where process.args : "\u2013enc"', "lookalike-character", "\u2013", "Write - instead"],
  ['any where message : "can\u2019t*"', "lookalike-character", "\u2019", "Write ' instead"],
  ['any where message : "net\u00a0user"', "lookalike-character", "\u00a0", "a space"],
  ['any where user.name like "%admin%"', "sql-wildcard", '"%admin%"', '"*admin*"'],
  [raw`any where file.path : "C:\\Program Files\\%.exe"`, "sql-wildcard", raw`"C:\\Program Files\\%.exe"`, "*.exe"],
  ['any where user.name regex """(?i)admin.*"""', "foreign-regex", '"""(?i)admin.*"""', "regex~"],
  ['any where user.name regex "(?:a|b)c"', "foreign-regex", '"(?:a|b)c"', "plain ("],
  ['any where user.name regex "a(?!b).*"', "foreign-regex", '"a(?!b).*"', "and not"],
  ['any where user.name regex "[[:alpha:]]+"', "foreign-regex", '"[[:alpha:]]+"', "[a-zA-Z]"],
  ['any where user.email regex "[a-z]+x@example.com"', "regex-operator", '"[a-z]+x@example.com"', "[@]"],
  ['any where user.name : ".*admin.*"', "regex-as-text", '".*admin.*"', "regex"],
  [raw`any where file.path : """C:\\Windows\\*"""`, "doubled-backslash", raw`"""C:\\Windows\\*"""`, "for each"],
  [
    'any where process.name : "a" and process.name : "b"',
    "never-holds",
    'process.name : "a" and process.name : "b"',
    "an or",
  ],
  ["any where source.port > 9 and source.port < 3", "never-holds", "source.port > 9 and source.port < 3", "contradict"],
  [
    'any where user.name == "a" and (user.name == "b" or user.id == "c")',
    "dead-branch",
    'user.name == "b"',
    "contradicts",
  ],
];

for (const [query, code, underlined, fix] of slips) {
  test(`${code}: ${query}`, () => {
    const found = check(query);
    assert.equal(
      found.map((each) => [each.code, each.severity, query.substr(each.column - 1, each.length)]),
      [[code, "warning", underlined]],
    );
    assert.match(found[0].help, fix);
  });
}

test("what only looks like a slip brings no warning", () => {
  const innocent = [
    'app where event.type == "click"',
    'process where process.Ext.token.integrity == "high" and acme.team == "a" and user.uid == 0 and labels.nmae == "a"',
    'audit where process_name == "a" and mode == other_mode',
    'dns where event.type in ("start", "process_started") and network.direction == "outgoing" and event.type : "conn*"',
    'any where host.os.type : "Windows" and process.name == process.parent.name and user.name == acme.owner',
    'any where process.args : ("-enc", "\u2013enc", "*\u2014*", "\\u{2013}e")',
    raw`any where process.args : ("%TEMP%", "%comspec% /c", "*%x%*", "%2e%2e/", "%OUR_VAR%\\a", "%s")`,
    raw`any where file.name regex """\(?i\)[(?:@]\@x""" and file.name : (".*", ".*.swp")`,
    'any where process.args == "a" and process.args == "b" and (event.type == "start" or event.type == "end")',
    'any where arraySearch(acme.list, item, item.nmae == "a")',
  ];
  assert.equal(
    innocent.flatMap((query) => check(query)),
    [],
  );
  assert.equal(check("procses where true", { categoryField: "kind" }), []);
  assert.equal(
    check("any where user.nmae == null", { schema: ["ecs", { properties: { "user.nmae": { type: "keyword" } } }] }),
    [],
  );
});

test("every slip of a finger in the example rules' fields and categories is reported", async () => {
  const typos = (word) =>
    [...word].flatMap((letter, at) => [
      word.slice(0, at) + word.slice(at + 1),
      word.slice(0, at) + letter + word.slice(at),
      word.slice(0, at) + (word[at + 1] ?? "") + letter + word.slice(at + 2),
    ]);
  const outcomes = [];
  for (const { query: written } of await readRules([`${root}/examples/rules`])) {
    const query = written.replace(/\/\/.*/g, "");
    assert.equal(check(query), [], query);
    for (const { 0: word, index } of query.matchAll(
      /(?<=[ (](?:process|file|user)\.)(?:name|path|args)\b|(?:process|network)(?= where)/g,
    )) {
      for (const typo of new Set(typos(word).filter((each) => each !== word))) {
        const slipped = query.slice(0, index) + typo + query.slice(index + word.length);
        outcomes.push(check(slipped).length > 0 ? "reported" : slipped);
      }
    }
  }
  assert.ok(outcomes.length > 300);
  assert.equal(new Set(outcomes), new Set(["reported"]));
});

test("eqlc-ignore silences one line, and is reported where it silences nothing", () => {
  const placed = (lines) => check(lines.join("\n")).map(({ code, line }) => `${line} ${code}`);
  const slip = 'user.nmae == "a"';
  assert.equal(placed(["any where", `${slip} or // eqlc-ignore misspelt-field -- ours`, slip]), ["3 misspelt-field"]);
  assert.equal(placed(["any where", "// eqlc-ignore misspelt-field, sql-wildcard", "", 'user.nmae like "%a%"']), []);
  assert.equal(placed(["// eqlc-ignore no-maxspan", "sequence [file where true] [file where true]"]), []);
  assert.equal(placed(["any where // eqlc-ignore misspelt-field", slip]), ["1 unused-ignore", "2 misspelt-field"]);
  assert.equal(placed([`any where message == "// eqlc-ignore x" and ${slip} /* eqlc-ignore misspelt-field */`]), []);
  assert.match(check("any where true // eqlc-ignore no-maxspam")[0].help, "Did you mean no-maxspan?");
});

test("every way of compiling warns, and fails where warnings are denied", async () => {
  const query = "procses where true";
  assert.is((await compile(query)).warnings[0].code, "misspelt-category");
  assert.is((await diagnosticsOf(compile(query, { denyWarnings: true })))[0].severity, "error");
  const cwd = folderWith({ "a.eql": query, "e.ndjson": '{"@timestamp":1,"event":{"category":"x"}}' });
  for (const args of [
    ["build", "a.eql"],
    ["run", "a.eql", "e.ndjson"],
    ["search", "a.eql", "e.ndjson"],
    ["test", "a.eql"],
    ["check", "a.eql"],
  ]) {
    const { status, stderr } = eqlc(args, { cwd });
    assert.equal(
      [status, stderr.includes("[misspelt-category]"), eqlc([...args, "--deny-warnings"], { cwd }).status],
      [0, true, 1],
      args[0],
    );
  }
});

test("schemas add up, and a conflict names both", () => {
  const mapping = (type, name) => JSON.stringify({ properties: { [name]: { type } } });
  const cwd = folderWith({
    "ours.json": mapping("long", "acme.size"),
    "other.json": mapping("keyword", "acme.size"),
    "pid.json": mapping("keyword", "process.pid"),
  });
  const checking = (...schemas) =>
    eqlc(["check", "-q", "any where acme.size > process.pid", ...schemas.flatMap((name) => ["--schema", name])], {
      cwd,
    });
  assert.equal([checking("ecs").status, checking("ecs", "ours.json").status], [1, 0]);
  assert.match(
    checking("ecs", "ours.json", "other.json").stderr,
    "acme.size has the type long in ours.json, but keyword in other.json",
  );
  assert.match(checking("ecs", "pid.json").stderr, "process.pid has the type long in ecs, but keyword in pid.json");
});

test.run();
