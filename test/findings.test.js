// What `eqlc run` does to make a short list of its matches.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import stringWidth from "string-width";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bin, eqlc, folderWith, ndjson, parseLines, start, until } from "./support/cli.js";
import { longTest } from "./support/length.js";

const rule = (name, severity, technique, query) =>
  `// @name ${name}\n// @severity ${severity}\n// @technique ${technique}\n${query}`;
const event = (time, host, category, fields) => ({
  "@timestamp": `2026-01-${time}Z`,
  host: { name: host },
  event: { category },
  ...fields,
});
const long = `sh -c ${"日本語".repeat(60)}\u001b[2J\u200b`;
const files = {
  "rules/shell.eql": rule(
    "Any shell",
    "low",
    "T1059.004",
    'process where process.name : ("sh", "zsh") and not user.name == "ci"',
  ),
  "rules/wipe.eql": rule("Logs wiped", "critical", "T1070", 'file where file.path : "/var/log/*"'),
  "rules/calls.eql": rule(
    "Shell calls out",
    "high",
    "T1059",
    "sequence by host.name with maxspan=1h [process where true] [network where true]",
  ),
  "rules/quiet.eql": "sequence by host.name with maxspan=1d [network where true] ![file where true]",
  "e.ndjson": ndjson([
    event("06T12:00:00", "db", "file", { file: { path: "/var/log/auth" } }),
    event("05T00:10:00", "web", "network", { destination: { ip: "192.0.2.1", port: 443 } }),
    event("04T23:50:00", "web", "process", { process: { name: "sh", command_line: long } }),
    event("06T00:05:00", "web", "file", { file: { path: "/tmp/a" } }),
  ]),
};
const cwd = folderWith(files);
eqlc(["rules", "-o", "pack.mjs"], { cwd });
const run = (...args) => eqlc(["run", "rules", "e.ndjson", ...args], { cwd });
const found = (...args) => parseLines(run(...args).stdout).map((match) => match.rule);

test("JSON and CSV carry the rule's name, severity and techniques after what they had", () => {
  const [match] = parseLines(run("--rule", "wipe").stdout);
  assert.equal(Object.keys(match), ["rule", "kind", "keys", "events", "name", "severity", "techniques"]);
  assert.equal([match.name, match.severity, match.techniques], ["Logs wiped", "critical", ["T1070"]]);
  assert.match(
    run("--rule", "wipe", "--output", "csv").stdout,
    /^rule,match,@timestamp,event,name,severity,techniques\nwipe,1,.*,Logs wiped,critical,T1070\n$/,
  );
  assert.is(
    run("--rule", "wipe", "--output", "csv", "--columns", "host.name").stdout,
    "rule,match,host.name\nwipe,1,db\n",
  );
});

for (const [flags, expected] of [
  [
    ["--min-severity", "high"],
    ["wipe", "calls"],
  ],
  [
    ["--rule", "*SHELL*"],
    ["shell", "calls"],
  ],
  [
    ["--rule", "wipe", "--rule", "Any*"],
    ["wipe", "shell"],
  ],
  [["--exclude-rule", "*shell*"], ["wipe"]],
  [
    ["--technique", "t1059"],
    ["shell", "calls"],
  ],
  [["--technique", "T1059.004,T1070", "--min-severity", "medium"], ["wipe"]],
]) {
  test(`${flags.join(" ")} chooses rules, in a built module too`, () => {
    assert.equal(found(...flags), expected);
    assert.is(eqlc(["run", "pack.mjs", "e.ndjson", ...flags], { cwd }).stdout, run(...flags).stdout);
  });
}

test("--min-severity says how many rules it leaves out for having no severity", () => {
  assert.match(run("--min-severity", "high").stderr, "Left out 1 rule with no severity");
});

test("a choice that leaves no rule suggests the nearest", () => {
  for (const [flags, hint] of [
    [["--rule", "Logs wipde"], 'The nearest is "Logs wiped"'],
    [["--rule", "calls out"], 'Did you mean "*calls out*"?'],
    [["--technique", "T1071"], "The nearest is T1070"],
    [["--rule", "shell", "--min-severity", "high"], "The gravest are low"],
    [["--exclude-rule", "*"], "leaves no rule"],
  ]) {
    const { status, stdout, stderr } = run(...flags);
    assert.equal([status, stdout], [2, ""]);
    assert.match(stderr, hint);
  }
});

test("--from and --to choose matches, and not input", () => {
  // The sequence starts the day before, and the file that rules out the ![..] comes the day after.
  assert.equal(found("--from", "2026-01-05", "--to", "2026-01-05"), ["calls"]);
  assert.equal(found("--from", "2026-01-05 00:10:01"), ["wipe"]);
  assert.equal(found("--to", "2026-01-06||-2d/d"), ["shell"]);
  assert.equal(found("--to", "2026-01-04", "--time-zone", "Europe/Berlin"), []);
  assert.equal([found("--from", "now-900y").length, found("--from", "now+100y").length], [3, 0]);
  assert.equal([run("--from", "last week").status, run("--from", "2026-01-06", "--to", "2026-01-05").status], [2, 2]);
});

test("--sort goes by a match's last event, or by severity", () => {
  assert.equal(found("--sort", "time"), ["shell", "calls", "wipe"]);
  assert.equal(found("--sort", "severity"), ["wipe", "calls", "shell"]);
});

test("--fail-on-match has a status of its own, which bad input overrides", () => {
  const piped = (input) => eqlc(["run", "pack.mjs", "--fail-on-match"], { cwd, input }).status;
  assert.equal([run("--fail-on-match").status, run("--fail-on-match", "--to", "2020-01-01").status], [3, 0]);
  assert.equal(
    [piped(files["e.ndjson"]), piped(`${files["e.ndjson"]}{`), piped(`{"a":}\n${files["e.ndjson"]}`)],
    [3, 1, 1],
  );
});

test("--summary prints just the overview", () => {
  const { stdout } = run("--summary");
  assert.match(
    stdout,
    /^3 matches of 3 of 4 rules in 4 events\n[^]*critical +1 +1 +Logs wiped\nhigh[^]*high +2 +2 +web\ncritical +1 +1 +db\n/,
  );
  assert.match(stdout, "First match: 2026-01-04 23:50:00 UTC\nLast match:  2026-01-06 12:00:00 UTC\n");
  assert.equal(JSON.parse(run("--summary", "--output", "json").stdout).bySeverity, { critical: 1, high: 1, low: 1 });
});

test("--explain gives the tests that held, with their values", () => {
  const [{ explanation }] = parseLines(run("--rule", "shell", "--explain").stdout);
  assert.equal(explanation, [
    [
      { test: "the category is process", values: { "event.category": "process" } },
      { test: 'process.name : ("sh", "zsh")', values: { "process.name": "sh" } },
      { test: 'not user.name == "ci"', values: { "user.name": null } },
    ],
  ]);
  const either = eqlc(["run", "-q", "any where a == 1 or b == 2", "--explain", "--output", "table"], {
    input: '{"a":0,"b":2}',
  }).stdout;
  assert.equal([either.includes("b == 2   with b = 2"), either.includes("a == 1")], [true, false]);
  assert.is(eqlc(["run", "pack.mjs", "e.ndjson", "--explain"], { cwd }).status, 2);
});

const inProcess = (command, args, env) =>
  spawnSync(command, args, { cwd, encoding: "utf8", env: { ...process.env, ...env } });

test("the table fits 80 and 200 columns, and keeps a sequence's stages together", () => {
  for (const width of [80, 200]) {
    const { stdout, stderr } = inProcess(process.execPath, [bin, "run", "pack.mjs", "e.ndjson", "--output", "table"], {
      COLUMNS: `${width}`,
    });
    assert.is(Math.max(...(stdout + stderr).split("\n").map((line) => stringWidth(line))) - width <= 0, true);
    assert.match(stdout, /2026-01-06 12:00:00 +critical +Logs wiped +db\s+\/var\/log\/auth\n/);
    assert.match(
      stdout,
      /high +Shell calls out +web\s+sh -c 日本.*…\n2026-01-05 00:10:00 +└ stage 2 +web\s+192\.0\.2\.1:443\n/,
    );
  }
  assert.match(run("--output", "table").stdout, "語\\u001b[2J\\u200b");
});

longTest("a terminal gets severities in colour, unless NO_COLOR is set", () => {
  const onTerminal = (env) =>
    inProcess("script", ["-qec", `"${process.execPath}" "${bin}" run pack.mjs e.ndjson`, "/dev/null"], {
      TERM: "xterm",
      ...env,
    }).stdout;
  assert.match(onTerminal({ NO_COLOR: "" }), "\u001b[31mhigh");
  assert.equal(
    [onTerminal({ NO_COLOR: "1" }).includes("high"), onTerminal({ NO_COLOR: "1" }).includes("\u001b")],
    [true, false],
  );
});

test("-o writes what would be printed, by the file's extension", () => {
  const out = folderWith();
  for (const [name, format] of [
    ["m.ndjson", "json"],
    ["m.csv", "csv"],
  ]) {
    assert.is(run("-o", join(out, name)).stdout, "");
    assert.is(readFileSync(join(out, name), "utf8"), run("--output", format).stdout);
  }
  assert.match(run("-o", join(out, "m.html"), "--output", "csv").stdout, /^rule,match/);
  assert.match(run("-o", "json").stderr, "write --output json");
  assert.equal([run("-o", "e.ndjson").status, readFileSync(join(cwd, "e.ndjson"), "utf8")], [2, files["e.ndjson"]]);
});

test("a failed run leaves the old file whole", () => {
  const out = folderWith({ "old.csv": "old", "bad.eql": "any where", "log.ndjson": "ElfFile\0" });
  const [pack, events] = [join(cwd, "pack.mjs"), join(cwd, "e.ndjson")];
  for (const args of [
    ["bad.eql", events],
    [pack, events, "absent.ndjson"],
    [pack, "log.ndjson"],
    [pack, events, "log.ndjson"],
  ]) {
    assert.equal(
      [eqlc(["run", ...args, "-o", "old.csv"], { cwd: out }).status, readFileSync(join(out, "old.csv"), "utf8")],
      [1, "old"],
    );
  }
});

test("a run that is killed leaves nothing beside the old file", async () => {
  const out = folderWith({ "old.ndjson": "old" });
  const child = start(process.execPath, [bin, "run", join(cwd, "pack.mjs"), "-o", "old.ndjson", "--output", "json"], {
    cwd: out,
  });
  child.stdin.write(files["e.ndjson"]);
  await until(() => child.out.includes("wipe"), "a match");
  child.kill("SIGKILL");
  await child.exited;
  assert.equal([readdirSync(out), readFileSync(join(out, "old.ndjson"), "utf8")], [["old.ndjson"], "old"]);
});

test.run();
