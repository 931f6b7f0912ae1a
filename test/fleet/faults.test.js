import { setTimeout as sleep } from "node:timers/promises";
import { jetstream } from "@nats-io/jetstream";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { createEventStream } from "../../examples/fleet/nats.js";
import { until } from "../support/cli.js";
import { fleetTestsIn, heldBy, metricOf, metricsUrlOf, step, untilMetric } from "./support.js";

const test = suite("faults that an operator must see");
const fleetTest = fleetTestsIn(test);
const onePartition = { partitions: 1, sources: [{ id: "hit", query: "step where n == 1" }] };
const hit = (job, more) => step(1, job, 1, job, more);
const fillers = (count, more) => Array.from({ length: count }, () => step(1, 0, 9, 0, more));
const untilLogged = (worker, wording) => until(() => worker.err.includes(wording), wording);
const untilMatches = (fleet, count) => until(async () => (await fleet.countOf("eqlc_matches")) >= count, "the matches");
const jobsFound = async (fleet) => (await fleet.messagesIn("eqlc_matches")).map((match) => match.json().events[0].job);

const addOutput = (fleet, name, limits) =>
  fleet.manager.streams.add({ name: `eqlc_${name}`, subjects: [`eqlc.${name}`], ...limits });

async function stop(worker) {
  worker.kill("SIGTERM");
  assert.is(await worker.exited, 0);
}

/** Starts a worker that reads one match, and then no more until the function that this gives is called. */
async function startBlocked(fleet) {
  await addOutput(fleet, "matches", { max_bytes: 1, discard: "new" });
  await fleet.publish([hit(0)]);
  const worker = fleet.startWorker();
  await untilLogged(worker, "Cannot publish");
  // The fetch in hand must run out.
  await sleep(1500);
  return { worker, unblock: () => fleet.manager.streams.update("eqlc_matches", { max_bytes: -1 }) };
}

fleetTest("partitions with no worker are reported until one comes", {}, async (fleet) => {
  const first = fleet.startWorker("--only", "0,2");
  await untilLogged(first, "partitions with no worker: 1, 3.");
  assert.is(await metricOf(first, "eqlc_unowned_partitions"), 2);
  const second = fleet.startWorker("--only", "1,3");
  await untilLogged(first, "have one now");
  assert.is(await metricOf(first, "eqlc_unowned_partitions"), 0);
  second.kill("SIGKILL");
  await untilMetric(first, "eqlc_unowned_partitions", 2);
});

fleetTest("events that appear outside the partitions are reported", {}, async (fleet) => {
  const worker = fleet.startWorker();
  await until(() => heldBy(worker) === 4, "the leases");
  for (const subject of ["events.3.a", "events.17.a", "events.17.b", "events.web.a"])
    await jetstream(fleet.connection).publish(subject, "{}");
  await untilLogged(worker, "outside --partitions 4, in events.17, events.web");
  assert.is(await metricOf(worker, "eqlc_stray_messages"), 3);
});

for (const limit of ["max_msgs", "max_msgs_per_subject"]) {
  fleetTest(`what ${limit} drops under a running worker is reported and counted`, onePartition, async (fleet) => {
    await fleet.manager.streams.update("EVENTS", { [limit]: 10 });
    // This host's event stays at the front of a stream that limits each subject.
    await fleet.publish([step(2, 0, 9, 0)]);
    const { worker, unblock } = await startBlocked(fleet);
    await fleet.publish([...fillers(29), hit(1)]);
    await unblock();
    await untilLogged(worker, "up to 20 messages went unread");
    await untilMatches(fleet, 2);
    assert.is(await metricOf(worker, "eqlc_skipped_messages_total"), 20);
    assert.is(await metricOf(worker, "eqlc_events_total"), 12);
    assert.not.match(worker.err, "made anew");
  });
}

fleetTest("what is dropped while no worker runs is reported once", onePartition, async (fleet) => {
  await fleet.publish([hit(0)]);
  for (const [position, skipped] of [
    [1, 0],
    [9, 7],
    [17, 7],
  ]) {
    const worker = fleet.startWorker();
    await untilLogged(worker, `checkpoint at ${position},`);
    assert.is(await metricOf(worker, "eqlc_skipped_messages_total"), skipped);
    await stop(worker);
    await fleet.publish([...fillers(7), hit(position)]);
    await fleet.manager.streams.purge("EVENTS", { keep: 1 });
  }
});

fleetTest("an idle partition does not report the drop of what the others have read", {}, async (fleet) => {
  const first = fleet.startWorker();
  await fleet.publish(fillers(50));
  await until(() => new Set(first.err.match(/partition \d(?=.*checkpoint at 50,)/g)).size === 4, "four checkpoints");
  await fleet.manager.streams.purge("EVENTS");
  await sleep(1500);
  await stop(first);
  const second = fleet.startWorker();
  await until(() => new Set(second.err.match(/partition \d(?=.*events\/s)/g)).size === 4, "four partitions");
  assert.not.match(first.err + second.err, "went unread");
});

for (const isRunning of [true, false]) {
  for (const length of [1, 8]) {
    const when = isRunning ? "under a running worker" : "while no worker runs";
    fleetTest(`a stream made anew ${when}, ${length} long, is read from its start`, onePartition, async (fleet) => {
      await fleet.publish([hit(0), ...fillers(3)]);
      let worker = fleet.startWorker();
      await untilLogged(worker, "checkpoint at 4,");
      if (!isRunning) await stop(worker);
      await fleet.manager.streams.delete("EVENTS");
      await createEventStream(fleet.connection);
      await fleet.publish([hit(1), ...fillers(length - 1)]);
      if (!isRunning) worker = fleet.startWorker();
      await untilLogged(worker, `checkpoint at ${length},`);
      assert.equal(await jobsFound(fleet), [0, 1]);
      assert.match(worker.err, "EVENTS was made anew");
      assert.is(await metricOf(worker, "eqlc_stream_resets_total"), 1);
      assert.is(await metricOf(worker, "eqlc_skipped_messages_total"), 0);
    });
  }
}

fleetTest("a stream that is updated between two restarts is still the same", onePartition, async (fleet) => {
  await fleet.publish([hit(0)]);
  const worker = fleet.startWorker();
  await untilLogged(worker, "checkpoint at 1,");
  await fleet.restartServer("SIGTERM");
  await fleet.manager.streams.update("EVENTS", { max_msgs: 1000 });
  await fleet.restartServer("SIGTERM");
  await fleet.publish([hit(1)]);
  await untilLogged(worker, "checkpoint at 2,");
  assert.not.match(worker.err, "made anew");
});

fleetTest("a match over max_msg_size is published without its events", onePartition, async (fleet) => {
  await addOutput(fleet, "matches", { max_msg_size: 1000 });
  await fleet.publish([hit(0, { noise: "x".repeat(2000) }), hit(1)]);
  const worker = fleet.startWorker();
  await untilLogged(worker, "checkpoint at 2,");
  assert.equal(
    (await fleet.matches()).map((text) => JSON.parse(text)),
    [
      { rule: "hit", kind: "event", keys: [], events: [], name: "hit", streamSequences: [1] },
      { rule: "hit", kind: "event", keys: [], events: [hit(1)], name: "hit" },
    ],
  );
});

fleetTest("a match that fits in no form is a dead letter, and those are cut to fit", onePartition, async (fleet) => {
  await addOutput(fleet, "matches", { max_msg_size: 80 });
  await addOutput(fleet, "dead", { max_msg_size: 1000 });
  await fleet.publish([hit(0)]);
  await jetstream(fleet.connection).publish("ingest.a", "x".repeat(4000));
  const worker = fleet.startWorker();
  await untilLogged(worker, "checkpoint at 2,");
  const dead = (await fleet.messagesIn("eqlc_dead")).map((message) => message.string()).sort();
  assert.equal(dead, ["x".repeat(500), ...fleet.expected()]);
  assert.is(await metricOf(worker, "eqlc_refused_total"), 1);
  assert.is(await metricOf(worker, "eqlc_dead_letters_total"), 2);
});

fleetTest("a sealed stream of matches stops the worker, and loses no match", onePartition, async (fleet) => {
  await addOutput(fleet, "matches");
  await fleet.manager.streams.update("eqlc_matches", { sealed: true });
  await fleet.publish([hit(0)]);
  const worker = fleet.startWorker();
  assert.is(await worker.exited, 1);
  assert.match(worker.err, "its stream is sealed");
  await fleet.manager.streams.delete("eqlc_matches");
  fleet.startWorker();
  await untilMatches(fleet, 1);
  assert.equal(await jobsFound(fleet), [0]);
});

fleetTest(
  "a backlog of large events is fetched a little at a time, and none is too large",
  { ...onePartition, extra: "max_payload: 4194304" },
  async (fleet) => {
    await addOutput(fleet, "matches", { max_bytes: 1, discard: "new" });
    const noise = "x".repeat(400_000);
    for (let job = 0; job < 60; job++) await fleet.publish([hit(job, { noise })]);
    await fleet.publish([hit(60, { noise: noise.repeat(8) }), hit(61)]);
    const worker = fleet.startWorker();
    await untilLogged(worker, "Cannot publish");
    await sleep(1500);
    const [{ delivered }] = await fleet.manager.consumers.list("EVENTS").next();
    assert.ok(delivered.consumer_seq <= 12, `${delivered.consumer_seq} events were fetched`);
    await fleet.manager.streams.update("eqlc_matches", { max_bytes: -1 });
    await untilLogged(worker, "checkpoint at 62,");
    assert.is(await fleet.countOf("eqlc_matches"), 62);
  },
);

fleetTest("a backlog of small events is read without a fault", onePartition, async (fleet) => {
  await fleet.publish(fillers(2500));
  const worker = fleet.startWorker();
  await untilLogged(worker, "checkpoint at 2500,");
  assert.not.match(worker.err, "trying again");
});

fleetTest("the metrics count this worker's own work, on loopback", { partitions: 1 }, async (fleet) => {
  const first = fleet.startWorker("--max-keys", "50", "--quiet-after", "1h");
  const untimed = step(7, 0, 2, 0, { "@timestamp": undefined });
  await fleet.publish([step(1, 1, 9, 1000), step(1, 1, 9, 2000), step(1, 1, 0, 1500), untimed]);
  await fleet.publish(Array.from({ length: 60 }, (_, job) => step(1, job + 2, 0, 2000)));
  await untilLogged(first, "checkpoint at 64,");
  const { evicted, pending } = JSON.parse(/checkpoint at 64, (.*)/.exec(first.err)[1]);
  const expected = {
    events_total: 64,
    matches_total: 1,
    late_events_total: 1,
    untimed_events_total: 1,
    evicted_total: evicted,
    pending,
    lag_messages: 0,
  };
  assert.ok(evicted >= 10);
  for (const [name, value] of Object.entries(expected)) assert.is(await metricOf(first, `eqlc_${name}`), value, name);

  const { hostname, port } = new URL(await metricsUrlOf(first));
  assert.is(hostname, "127.0.0.1");
  const clashing = fleet.startWorker("--metrics-port", port);
  assert.is(await clashing.exited, 1);
  assert.match(clashing.err, `error: Cannot serve metrics on port ${port}`);

  await stop(first);
  const second = fleet.startWorker("--metrics-host", "127.0.0.2");
  await fleet.publish(fillers(3));
  await untilLogged(second, "checkpoint at 67,");
  assert.is(new URL(await metricsUrlOf(second)).hostname, "127.0.0.2");
  assert.is(await metricOf(second, "eqlc_events_total"), 3);
});

fleetTest("the lag and the checkpoint's age grow while a partition is blocked", onePartition, async (fleet) => {
  const { worker, unblock } = await startBlocked(fleet);
  await fleet.publish(fillers(25));
  await untilMetric(worker, "eqlc_lag_messages", 25);
  assert.ok((await metricOf(worker, "eqlc_checkpoint_age_seconds")) >= 3);
  await unblock();
  await untilLogged(worker, "checkpoint at 26,");
  assert.is(await metricOf(worker, "eqlc_lag_messages"), 0);
  await until(async () => (await metricOf(worker, "eqlc_checkpoint_age_seconds")) < 2, "a fresh checkpoint");
});

test.run();
