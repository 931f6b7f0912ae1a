import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Ticker } from "../../dist/cli/worker/ticker.js";
import { root, until } from "../support/cli.js";
import { fleetTestsIn, heldBy, metricOf, startOfTime, step, untilMetric } from "./support.js";

const test = suite("time in a worker");
const fleetTest = fleetTestsIn(test);
const fixture = (name) => readFileSync(join(root, "test/fixtures", name), "utf8");

const absent = (span) => ({
  id: "absent",
  query: `sequence by job with maxspan=${span} [step where n == 0] ![step where n == 1]`,
});
const pair = { id: "pair", query: "sequence by job with maxspan=1h [step where n == 0] [step where n == 1]" };
const watching = (...sources) => ({ partitions: 1, sources });
const untilFound = (fleet, match) => until(async () => (await fleet.found()).includes(match), match);

async function startTicking(fleet, ...flags) {
  const worker = fleet.startWorker("--quiet-after", "1s", ...flags);
  await until(() => heldBy(worker) === 1, "the lease");
  return worker;
}

fleetTest("a host whose clock is a day fast raises its alert", watching(absent("2s")), async (fleet) => {
  await fleet.publish([step(2, 1, 0, 0), step(1, 1, 0, Date.now() + 86_400_000 - startOfTime)]);
  await startTicking(fleet);
  await untilFound(fleet, "absent host-1 1");
  await untilFound(fleet, "absent host-2 1");
});

for (const [name, traffic] of [
  ["a trickle of its own events with no time", () => [step(1, 0, 9, 0, { "@timestamp": undefined })]],
  ["a partition that is never idle", () => Array.from({ length: 200 }, () => step(2, 0, 9, 0))],
]) {
  fleetTest(`a silent host's alert is not held back by ${name}`, watching(absent("2s")), async (fleet) => {
    await startTicking(fleet);
    await fleet.publish([step(1, 1, 0, 0)]);
    await until(async () => {
      await fleet.publish(traffic());
      return fleet.countOf("eqlc_matches");
    }, "the alert");
    assert.equal(await fleet.found(), ["absent host-1 1"]);
  });
}

test("a tick is due only when all that came before it has been read", () => {
  const ticker = new Ticker(1000);
  for (const lastSequence of [10, 20, 30]) ticker.noteEnd(lastSequence, performance.now() + 60_000);
  assert.equal(
    [19, 20, 29, 35, 35].map((position) => ticker.takeDue(position)),
    [undefined, 2000, undefined, 2000, undefined],
  );
});

fleetTest("--quiet-after spares the windows of an agent that is slow", watching(absent("1s")), async (fleet) => {
  await startTicking(fleet, "--quiet-after", "8s");
  await fleet.publish([step(1, 1, 0, 0)]);
  await sleep(5000);
  await fleet.publish([step(1, 1, 1, 500), step(1, 2, 0, 600)]);
  await untilFound(fleet, "absent host-1 2");
  assert.equal(await fleet.found(), ["absent host-1 2"]);
});

fleetTest(
  "--max-silence is how long a partial match waits for a silent host",
  watching({ ...pair, query: pair.query.replace("1h", "1s") }),
  async (fleet) => {
    await fleet.publish([step(1, 1, 0, 0)]);
    const worker = await startTicking(fleet, "--max-silence", "1s");
    await untilMetric(worker, "eqlc_events_total", 1);
    await untilMetric(worker, "eqlc_pending", 0);
  },
);

fleetTest(
  "a backlog is not silence, though other hosts go hours further in it",
  watching(absent("2s")),
  async (fleet) => {
    const others = Array.from({ length: 3000 }, (_, index) => step(2 + (index % 5), 0, 9, index * 5000));
    await fleet.publish([step(1, 1, 0, 0), ...others, step(1, 1, 1, 1000), step(1, 2, 0, 1001)]);
    await startTicking(fleet);
    await untilFound(fleet, "absent host-1 2");
    assert.equal(await fleet.found(), ["absent host-1 2"]);
  },
);

const outages = {
  async "the server stands still"(fleet) {
    fleet.signalServer("SIGSTOP");
    await sleep(9000);
    fleet.signalServer("SIGCONT");
  },
  async "the worker stands still"(_, worker) {
    worker.kill("SIGSTOP");
    await sleep(9000);
    worker.kill("SIGCONT");
  },
  async "the stream of matches is full"(fleet) {
    await fleet.manager.streams.update("eqlc_matches", { max_bytes: 1, discard: "new" });
    await fleet.publish([step(2, 1, 2, 0)]);
    await sleep(9000);
    await fleet.manager.streams.update("eqlc_matches", { max_bytes: -1 });
  },
};

for (const [name, outage] of Object.entries(outages)) {
  const sources = [absent("7s"), { id: "single", query: "step where n == 2" }];
  fleetTest(`no window closes for the time that ${name}`, watching(...sources), async (fleet) => {
    const worker = await startTicking(fleet);
    await fleet.publish([step(1, 1, 0, 0)]);
    await untilMetric(worker, "eqlc_events_total", 1);
    // The tick in which a host has sent does not move it, whatever its length.
    await sleep(1500);
    await outage(fleet, worker);
    await sleep(1500);
    await fleet.publish([step(1, 1, 1, 1000), step(1, 2, 0, 1001), step(1, 0, 9, 9000)]);
    await untilFound(fleet, "absent host-1 2");
    assert.not((await fleet.found()).includes("absent host-1 1"));
  });
}

fleetTest("an alert that a tick released is not contradicted after kill -9", watching(absent("1s")), async (fleet) => {
  await fleet.publish([step(1, 1, 0, 0)]);
  const first = await startTicking(fleet, "--checkpoint-interval", "1h");
  await untilFound(fleet, "absent host-1 1");
  first.kill("SIGKILL");
  // With the published alert gone, only the checkpoint can bring it back: a replay would see the step in time.
  await fleet.manager.streams.delete("eqlc_matches");
  await fleet.publish([step(1, 1, 1, 500), step(1, 2, 0, 5000)]);
  await startTicking(fleet);
  await untilFound(fleet, "absent host-1 2");
  assert.equal(await fleet.found(), ["absent host-1 1", "absent host-1 2"]);
});

fleetTest("a tick that releases only a held event is saved before a later match", watching(pair), async (fleet) => {
  const flags = ["--max-lateness", "1s", "--checkpoint-interval", "1h"];
  const first = await startTicking(fleet, ...flags);
  await fleet.publish([step(1, 1, 0, 1000)]);
  await untilMetric(first, "eqlc_events_total", 1);
  await sleep(4500);
  // Ticks have released the start above. A replay without them would put this earlier one before it, and match otherwise.
  await fleet.publish([step(1, 1, 0, 900), step(1, 1, 1, 1500), step(1, 0, 9, 9000)]);
  await untilFound(fleet, "pair host-1 1");
  const published = await fleet.matches();
  first.kill("SIGKILL");

  await fleet.publish([step(1, 2, 0, 10_000), step(1, 2, 1, 10_001)]);
  const second = await startTicking(fleet, ...flags);
  await untilFound(fleet, "pair host-1 2");
  assert.equal((await fleet.matches()).slice(0, -1), published);
  assert.match(second.err, /acquired at [34]/);
});

// An earlier release wrote these fixtures. Never write them again: if this fails, migrate.
for (const [name, pack] of [
  ["a module that has no elapse", fixture("pack-without-elapse.mjs")],
  ["the same rules, built again", undefined],
]) {
  const checkpoint = JSON.parse(fixture("checkpoint-format-1-open-windows.json"));
  const options = { partitions: 1, sources: checkpoint.sources, pack };
  fleetTest(`a checkpoint with open windows and held events goes on in ${name}`, options, async (fleet) => {
    await fleet.restoreCheckpoint(checkpoint);
    await fleet.publish([...checkpoint.events, step(1, 1, 1, 1900)]);
    const worker = await startTicking(fleet, "--max-lateness", "1s");
    await untilFound(fleet, "absent host-2 3");
    await untilFound(fleet, "absent host-1 2");
    assert.equal(await fleet.found(), ["absent host-1 2", "absent host-2 3", "pair host-1 1"]);
    assert.is(await metricOf(worker, "eqlc_events_total"), 1);
    assert.is(worker.err.includes("one clock for all hosts"), pack !== undefined);
  });
}

test.run();
