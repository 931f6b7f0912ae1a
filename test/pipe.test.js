import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { constants, createGzip, gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
import { bin, eqlc, folderWith, ndjson, parseLines, root, start, until } from "./support/cli.js";
import { longTest, rowsToRun } from "./support/length.js";

const queries = {
  echo: "echo where true",
  pair: "sequence by host.id with maxspan=30s [a where true] [b where true]",
  brief: "sequence by host.id with maxspan=1s [stop where true] ![start where true]",
  long: "sequence by host.id with maxspan=1h [leave where true] ![return where true]",
  count: "tally where true | count",
  tail: "tally where true | tail 1",
  longCount: "sequence by host.id with maxspan=1h [leave where true] ![return where true] | count",
};

async function moduleOf(sources) {
  const { code } = await compile(Object.entries(sources).map(([id, query]) => ({ id, query })));
  return join(folderWith({ "pack.mjs": code }), "pack.mjs");
}

const { longCount, ...usualQueries } = queries;
const pack = await moduleOf(usualQueries);
/** The same queries, as commit 60ffdf6 built them. */
const olderPack = join(root, "test/fixtures/module-without-elapse.mjs");

const event = (id, category, second = 0) => ({
  "@timestamp": new Date(Date.UTC(2026, 2, 4, 10) + second * 1000).toISOString(),
  host: { id },
  event: { category },
});
const echo = event("echo", "echo");

/** Each match as its rule and its host or count, without the echoes and the counts of nothing. */
const found = (output) =>
  parseLines(output)
    .filter(({ rule, count }) => rule !== "echo" && count !== 0)
    .map(({ rule, count, keys, events }) => `${rule} ${count ?? keys[0] ?? events[0].host.id}`);

const follow = (...args) => start(process.execPath, [bin, "run", ...args]);

/** Returns once the command has read the events, and the text after them. */
async function send(child, events, rest = "") {
  const before = child.out.length;
  child.stdin.write(ndjson([...events, echo]) + rest);
  await until(() => child.out.includes('"rule":"echo"', before), "the events to be read");
}

async function endBy(child, signal) {
  child.kill(signal);
  await child.exited;
  assert.is(child.signalCode, signal);
}

test("a ![..] alert comes out of a quiet pipe, whatever its host's clock reads", async () => {
  const child = follow(pack, "--max-lateness", "1s");
  const tenYears = 315_360_000;
  await send(child, [event("behind", "stop", -tenYears), event("ahead", "stop", tenYears), event("well", "stop")]);
  await sleep(300);
  await send(child, [event("well", "start", 0.5)]);
  await until(() => found(child.out).length >= 2, "both alerts");
  child.stdin.end();
  assert.equal([await child.exited, found(child.out).sort(), child.err], [0, ["brief ahead", "brief behind"], ""]);
});

for (const [name, noise] of rowsToRun([
  ["another host", (index) => ndjson([event("busy", "a", index / 100)])],
  ["events with no time", () => '{"host":{"id":"off"}}\n'],
  ["a line that never ends", () => " "],
])) {
  test(`a silent host's alert is not held back by ${name}`, async () => {
    const child = follow(pack, "--max-lateness", "0");
    await send(child, [event("off", "stop")]);
    let index = 0;
    const writing = setInterval(() => child.stdin.write(noise(index++)), 10);
    await until(() => found(child.out).length > 0, "the alert").finally(() => clearInterval(writing));
    await endBy(child, "SIGTERM");
    assert.equal(found(child.out), ["brief off"]);
  });
}

longTest("a partial match outlasts a silence, up to --max-silence", async () => {
  const short = await moduleOf({ echo: queries.echo, pair: queries.pair.replace("30s", "100ms") });
  async function afterSilence(...flags) {
    const child = follow(short, "--max-lateness", "0", ...flags);
    await send(child, [event("slow", "a")]);
    await sleep(2000);
    child.stdin.end(ndjson([event("slow", "b", 0.05)]));
    await child.exited;
    return found(child.out);
  }
  assert.equal(await Promise.all([afterSilence(), afterSilence("--max-silence", "100ms")]), [["pair slow"], []]);
});

test("events may be 5 s out of order by default, and later ones are counted", () => {
  const lateBy = (seconds, ...flags) => {
    const input = ndjson([event("h", "b", seconds), event("h", "a")]);
    const { stdout, stderr } = eqlc(["run", pack, ...flags], { input });
    return { pairs: found(stdout).length, isLate: stderr.includes("1 event came late") };
  };
  assert.equal(lateBy(4.9), { pairs: 1, isLate: false });
  assert.ok(lateBy(5.1).isLate);
  assert.ok(lateBy(1, "--max-lateness", "0").isLate);
});

test("hosts that take turns in batches, days apart, lose nothing", () => {
  const hosts = Array.from({ length: 5 }, (_, index) => `h${index}`);
  const batch = (categories, second) =>
    hosts.flatMap((id, index) => categories.map((category) => event(id, category, index * 86_400 + second)));
  const input = ndjson([...batch(["a", "stop"], 0), ...batch(["b", "start"], 0.5)]);
  const { stdout, stderr } = eqlc(["run", pack], { input });
  assert.equal([found(stdout).sort(), stderr], [hosts.map((id) => `pair ${id}`), ""]);
});

const lastOfBatch = [event("off", "stop"), event("well", "stop"), event("well", "start", 0.5)];
const csvRow = (row) => `${row["@timestamp"]},${row.host.id},"${row.event.category}"\r\n`;

for (const [name, write] of rowsToRun(
  Object.entries({
    CSV: (input) => input.write(`@timestamp,host.id,event.category\r\n${lastOfBatch.map(csvRow).join("")}`),
    "a JSON array on one line": (input) => input.write(JSON.stringify(lastOfBatch).slice(0, -1)),
    "pretty objects": (input) => input.write(lastOfBatch.map((value) => JSON.stringify(value, null, 2)).join("\n")),
    "UTF-16": (input) => input.write(`\ufeff${ndjson(lastOfBatch)}`, "utf16le"),
    "gzip members": (input) => lastOfBatch.forEach((value) => input.write(gzipSync(ndjson([value])))),
    "unfinished gzip"(input) {
      const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH });
      gzip.pipe(input);
      gzip.write(ndjson(lastOfBatch));
    },
  }),
)) {
  test(`in a live stream of ${name}, the last event is read before the silence`, async () => {
    const child = follow(pack, "--max-lateness", "0");
    write(child.stdin);
    await until(() => child.out, "the alert");
    await endBy(child, "SIGINT");
    assert.equal(found(child.out), ["brief off"]);
    assert.is(
      child.err.replace(/\n\n[^]*\n\n/, "\n"),
      "Stopped before the end of the input\n2 matches of 2 of 6 rules in 3 events\n",
    );
  });
}

/** Two seconds of silence would close it. */
async function withOpenWindow() {
  const child = follow(pack, "--max-lateness", "1s");
  await send(child, [event("well", "stop")]);
  // The tick in which a host has sent does not move it.
  await sleep(250);
  return child;
}

/** More output than the pipes between the processes hold. */
const flood = ndjson(Array(20_000).fill(echo));

longTest("time spent blocked on output is not silence", async () => {
  const child = await withOpenWindow();
  child.stdout.pause();
  child.stdin.end(flood + ndjson([event("well", "start", 0.5)]));
  await sleep(3000);
  assert.ok(child.stdin.writableLength > 0, "the command is blocked");
  child.stdout.resume();
  assert.equal([await child.exited, found(child.out), child.err], [0, [], ""]);
});

longTest("time spent suspended is not silence", async () => {
  const child = await withOpenWindow();
  child.kill("SIGSTOP");
  await sleep(3000);
  child.kill("SIGCONT");
  // The writer was suspended too, as by Ctrl-Z, and needs a moment.
  await sleep(300);
  child.stdin.end(ndjson([event("well", "start", 0.5)]));
  assert.equal([await child.exited, found(child.out), child.err], [0, [], ""]);
});

const unfinished = [
  event("h", "a"),
  event("h", "b", 1),
  event("first", "tally", 1),
  event("last", "tally", 2),
  event("x", "leave", 2),
  event("y", "leave", 2),
];

for (const signal of ["SIGINT", "SIGTERM"]) {
  test(`${signal} prints what is due and the summary, and counts the open windows`, async () => {
    const child = follow(pack, "--max-lateness", "10m");
    await send(child, unfinished, '{"half a li');
    assert.equal(found(child.out), []);
    await endBy(child, signal);
    assert.equal(found(child.out).sort(), ["count 2", "pair h", "tail last"]);
    assert.match(child.err, /^Stopped .* 2 !\[\.\.\] windows still open[^]*4 matches of 4 of 6 rules in 7 events\n$/);
  });
}

test("an open window is released by the end of the input, and is not counted after a signal", async () => {
  const counting = await moduleOf({ echo: queries.echo, longCount });
  assert.equal(found(eqlc(["run", counting], { input: ndjson(unfinished) }).stdout), ["longCount 2"]);
  const child = follow(counting);
  await send(child, [event("old", "leave", -7200), event("old", "leave")]);
  await endBy(child, "SIGINT");
  assert.equal(found(child.out), ["longCount 1"]);
});

test("half a CSV row is no event, and absent fields are named after a signal too", async () => {
  const child = follow("-q", "any where true");
  child.stdin.write("name,n\nwhole,1\ncut,12");
  await until(() => child.out, "the first row");
  await endBy(child, "SIGINT");
  assert.equal(
    parseLines(child.out).map(({ events }) => events),
    [[{ name: "whole", n: 1 }]],
  );
  assert.match(child.err, "No event has @timestamp");
});

test("Ctrl-C, which ends the writer too, is not taken for the end of the input", async () => {
  const child = start("sh", ["-c", 'cat | "$@"', "sh", process.execPath, bin, "run", pack], { detached: true });
  await send(child, [event("x", "leave")]);
  process.kill(-child.pid, "SIGINT");
  await child.exited;
  assert.equal(found(child.out), []);
  assert.match(child.err, "1 ![..] window still open");
});

async function stoppedWhileBlocked() {
  const child = follow(await moduleOf({ echo: queries.echo, tail: "tally where true | tail 20" }));
  await send(child, Array(20).fill({ ...event("h", "tally"), text: "x".repeat(100_000) }));
  child.stdout.pause();
  child.kill("SIGINT");
  return child;
}

test("a slow reader gets all that is due after a signal, even one that was delivered twice", async () => {
  const child = await stoppedWhileBlocked();
  await sleep(80);
  child.kill("SIGINT");
  await sleep(500);
  child.stdout.resume();
  await child.exited;
  assert.equal([child.signalCode, found(child.out).length], ["SIGINT", 20]);
});

test("a second signal ends a command whose output nobody reads", async () => {
  const child = await stoppedWhileBlocked();
  const exited = once(child, "exit");
  await until(() => !child.kill("SIGINT") || child.signalCode, "the command to end");
  await exited;
  child.stdout.destroy();
  assert.equal([child.signalCode, child.err], ["SIGINT", ""]);
});

test("input that cannot be read ends the command, though its writer stays", async () => {
  const child = follow(pack);
  child.stdin.write("PK\x03\x04");
  await until(() => child.exitCode !== null, "the command to end");
  assert.is(await child.exited, 1);
  assert.match(child.err, "zip archive");
});

test("a module without elapse runs as before, and a signal releases none of its open windows", async () => {
  const child = follow(olderPack);
  await send(child, unfinished);
  assert.equal(found(child.out), ["pair h"]);
  await endBy(child, "SIGTERM");
  assert.equal(found(child.out).sort(), ["count 2", "pair h", "tail last"]);
  assert.match(child.err, /Rebuild it[^]*Left out 1 count[^]* 2 !\[\.\.\] windows[^]*4 matches of 4 of 7 rules/);
  assert.equal(
    found(eqlc(["run", olderPack], { input: ndjson(unfinished) }).stdout).filter((match) => match.startsWith("long")),
    ["long x", "long y", "longCount 2"],
  );
});

function runRedirected(args, content, offset = 0) {
  const file = openSync(join(folderWith({ events: content }), "events"));
  readSync(file, Buffer.alloc(offset));
  const result = spawnSync(process.execPath, [bin, "run", ...args], {
    stdio: [file, "pipe", "pipe"],
    encoding: "utf8",
  });
  closeSync(file);
  return result;
}

const sorted = Array.from({ length: 1000 }, (_, index) => [
  event(`h${index}`, "a", index * 60),
  event(`off${index}`, "stop", index * 60 + 1),
  event(`h${index}`, "b", index * 60 + 20),
]).flat();
const inSortedOrder = Array.from({ length: 1000 }, (_, index) => [`brief off${index}`, `pair h${index}`]).flat();

for (const [name, content] of rowsToRun(
  Object.entries({
    "newest first": ndjson([...sorted].reverse()),
    sorted: ndjson(sorted),
    "out of order at its end": ndjson([...sorted.slice(1), sorted[0]]),
    "gzipped and unsorted": gzipSync(ndjson([...sorted].reverse())),
  }),
)) {
  test(`a file that is ${name} gives the results of the sorted stream, named or on standard input`, () => {
    const named = eqlc(["run", pack, "events"], { cwd: folderWith({ events: content }) });
    assert.equal([found(named.stdout), named.stderr], [inSortedOrder, ""]);
    const skipped = Buffer.from(ndjson([echo]));
    for (const redirected of [
      runRedirected([pack], content),
      runRedirected([pack, "-"], Buffer.concat([skipped, Buffer.from(content)]), skipped.length),
    ]) {
      assert.equal([redirected.stdout, redirected.stderr, redirected.status], [named.stdout, "", 0]);
    }
  });
}

test("standard input is put in order with the files named beside it", () => {
  const other = join(folderWith({ other: ndjson([event("h", "b", 20)]) }), "other");
  const input = ndjson([event("h", "a")]);
  assert.equal(found(runRedirected([pack, other, "-"], input).stdout), ["pair h"]);
  assert.equal(found(eqlc(["run", pack, other, "-"], { input }).stdout), ["pair h"]);
});

test.run();
