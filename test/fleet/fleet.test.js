import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { randomBytes } from "node:crypto";
import { jetstream } from "@nats-io/jetstream";
import { Kvm } from "@nats-io/kv";
import { nkeyAuthenticator, nkeys } from "@nats-io/transport-node";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Lease, LeaseLost } from "../../dist/cli/worker/lease.js";
import { eqlc, folderWith, root, until } from "../support/cli.js";
import { fleetTestsIn, heldBy, step } from "./support.js";

/** In each round, every host starts a job, goes on with the last one (or fails to), and ends the one before. */
function round(number) {
  const hosts = Array.from({ length: 40 }, (_, host) => host);
  const stepsOf = (host) =>
    [0, 1, 2]
      .filter((n) => n !== 1 || (host + number) % 5 > 0)
      .map((n) => step(host, number - n, n, number * 1000 + host));
  return hosts.flatMap(stepsOf);
}

const fleetTest = fleetTestsIn(test);

fleetTest(
  "the matches equal those of one run, through a join, kill -9, a pause and a restart of the server",
  {},
  async (fleet) => {
    let rounds = 0;
    /** Events keep coming for as long as the fault lasts. */
    async function during(what, isOver) {
      await until(async () => (await fleet.publish(round(rounds++)), await sleep(100), isOver()), what, 90);
    }
    const first = fleet.startWorker();
    await during("a checkpoint", () => heldBy(first) === 4 && /checkpoint at [1-9]/.test(first.err));

    // This one never checkpoints by time, so all that it publishes is replayed after its death.
    const second = fleet.startWorker("--checkpoint-interval", "1h");
    await during(
      "the second worker's share",
      () => heldBy(first) === 2 && heldBy(second) === 2 && /[1-9]\d* events\/s/.test(second.err),
    );
    second.kill("SIGKILL");
    await during("the takeover after kill -9", () => heldBy(first) === 4);

    const third = fleet.startWorker();
    await during("the third worker's share", () => heldBy(first) === 2 && heldBy(third) === 2);
    first.kill("SIGSTOP");
    await during("the takeover from the paused worker", () => heldBy(third) === 4);
    first.kill("SIGCONT");
    await during(
      "the paused worker's return",
      () =>
        first.err.includes("lost: another worker has taken its lease") && heldBy(first) === 2 && heldBy(third) === 2,
    );

    for (const signal of ["SIGTERM", "SIGKILL"]) {
      await fleet.publish(round(rounds++));
      await fleet.restartServer(signal);
      const before = await fleet.countOf("eqlc_matches");
      await during("matches after the restart", async () => (await fleet.countOf("eqlc_matches")) > before);
    }

    // The last windows close only because the partitions go quiet.
    const expected = fleet.expected();
    await until(async () => (await fleet.countOf("eqlc_matches")) >= expected.length, "all matches");
    for (const worker of [first, third]) worker.kill("SIGTERM");
    assert.equal(await Promise.all([first.exited, third.exited]), [0, 0]);
    assert.equal([heldBy(first), heldBy(third)], [0, 0]);
    assert.equal(new Set(expected.map((line) => JSON.parse(line).rule)).size, 4);
    assert.equal(await fleet.matches(), expected);
    assert.not.match(first.err + third.err, /went unread|made anew/);
  },
);

fleetTest("a worker that has lost its lease cannot write a checkpoint", {}, async ({ connection }) => {
  const bucket = await new Kvm(connection).create("leases");
  const stale = await Lease.take(bucket, 0, null, "one");
  assert.is(await Lease.take(bucket, 0, null, "two"), undefined);
  await stale.write({ checkpoint: { format: 1, parts: [1] } });
  const current = await Lease.take(bucket, 0, await bucket.get("partition.0"), "two");
  assert.instance(await stale.write({ checkpoint: { format: 1, parts: [2] } }).catch((error) => error), LeaseLost);
  assert.equal([current.checkpoint.parts, (await bucket.get("partition.0")).json().checkpoint.parts], [[1], [1]]);
});

fleetTest("a group's very first checkpoint is kept", { partitions: 1 }, async (fleet) => {
  await fleet.publish([step(1, 1, 2, 0)]);
  for (const position of [0, 1]) {
    const worker = fleet.startWorker("--checkpoint-interval", "1h");
    await until(() => worker.err.includes('"events":1') || worker.exitCode !== null, "the event");
    worker.kill("SIGTERM");
    assert.equal([await worker.exited, worker.err.includes(`acquired at ${position}`)], [0, true]);
  }
});

fleetTest(
  "a checkpoint and a match may be larger than a message",
  { partitions: 1, extra: "max_payload: 16384" },
  async (fleet) => {
    const bulky = (job, n) => step(1, job, n, n, { noise: randomBytes(5000).toString("base64") });
    await fleet.publish(Array.from({ length: 20 }, (_, job) => [bulky(job, 0)]).flat());
    const first = fleet.startWorker();
    await until(() => first.err.includes("checkpoint at 20"), "a checkpoint");
    first.kill("SIGTERM");
    await first.exited;
    const parts = await fleet.countOf("eqlc_checkpoints");
    assert.ok(parts > 5 && parts < 10, "one checkpoint, in several parts");

    await fleet.publish([bulky(3, 1), bulky(3, 2)]);
    const second = fleet.startWorker("--quiet-after", "1h");
    await until(async () => (await fleet.countOf("eqlc_matches")) === 2, "the matches");
    assert.match(second.err, "acquired at 20");
    assert.equal(
      (await fleet.matches()).map((text) => JSON.parse(text)).find(({ rule }) => rule === "triple").streamSequences,
      [4, 21, 22],
    );
  },
);

fleetTest(
  "a malformed message goes to the dead letters, once, and blocks nothing",
  { partitions: 1 },
  async (fleet) => {
    for (const body of ['{"cut\r\nX: é', "[1]", ""]) await jetstream(fleet.connection).publish("ingest.a", body);
    await fleet.publish([step(7, 1, 2, 0)]);
    for (const run of [1, 2]) {
      const worker = fleet.startWorker("--checkpoint-interval", "1h");
      await until(() => worker.err.includes('"matches":1'), `run ${run}`);
      worker.kill("SIGKILL");
    }
    const dead = await fleet.messagesIn("eqlc_dead");
    assert.equal(
      dead.map((message) => [message.string(), message.header.get("Eqlc-Sequence")]),
      [
        ['{"cut\r\nX: é', "1"],
        ["[1]", "2"],
        ["", "3"],
      ],
    );
    assert.equal(await fleet.matches(), fleet.expected());
  },
);

fleetTest(
  "a worker that is behind releases no missing event, and waits for a full stream of matches",
  { partitions: 1 },
  async (fleet) => {
    const full = { name: "eqlc_matches", subjects: ["eqlc.matches"], max_bytes: 1, discard: "new" };
    await fleet.manager.streams.add(full);
    const filler = Array.from({ length: 3000 }, () => step(2, 0, 9, 500));
    await fleet.publish([step(1, 1, 0, 0), step(7, 5, 2, 1), ...filler, step(1, 1, 1, 1000), step(1, 2, 0, 1001)]);
    const worker = fleet.startWorker("--quiet-after", "0");
    await until(() => worker.err.includes("Cannot publish"), "back-pressure");
    await sleep(3000);
    await fleet.manager.streams.update(full.name, { max_bytes: -1 });
    await until(async () => (await fleet.countOf("eqlc_matches")) >= 2, "the matches");
    assert.equal(await fleet.matches(), fleet.expected());
    assert.equal(
      fleet.expected().map((line) => JSON.parse(line).keys),
      [["host-1", 2], []],
    );
  },
);

// Groups hold checkpoints like this one. Never write the fixture again: if this fails, migrate.
fleetTest("a checkpoint of format 1 opens, whole", { partitions: 1 }, async (fleet) => {
  const { rules, lease, parts, position, laterEvents, expected } = JSON.parse(
    readFileSync(join(root, "test/fixtures/checkpoint-format-1.json"), "utf8"),
  );
  assert.is(
    eqlc(["-q", rules, "--implicit-join-key-field", "host.id", "-o", join(fleet.folder, "pack.mjs")]).status,
    0,
  );
  await fleet.restoreCheckpoint({ lease, parts });
  await fleet.publish([...Array(position).fill({}), ...laterEvents]);
  fleet.startWorker();
  await until(async () => (await fleet.countOf("eqlc_matches")) >= expected.length, "the matches");
  // The fixture's release did not publish a rule's name.
  const named = expected.map((text) => JSON.stringify({ ...JSON.parse(text), name: "query" }));
  assert.equal(await fleet.matches(), named);
});

fleetTest("settings that would lose events are refused", {}, async (fleet) => {
  await fleet.publish(round(0));
  const first = fleet.startWorker();
  await until(() => heldBy(first) > 0, "the first worker");
  for (const [flags, wording] of [
    [["--partitions", "2", "--group", "other"], "is too few"],
    [["--partitions", "8"], "runs with"],
    [["--stream", "OTHER"], "no stream OTHER"],
  ]) {
    const worker = fleet.startWorker(...flags);
    assert.is.not(await worker.exited, 0);
    assert.match(worker.err, wording);
  }
});

const certificates = folderWith();
execFileSync(
  "openssl",
  "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1".split(
    " ",
  ),
  { cwd: certificates, stdio: "ignore" },
);
const [cert, key, seed] = ["cert.pem", "key.pem", "seed.nk"].map((name) => join(certificates, name));
const user = nkeys.createUser();
writeFileSync(seed, `${Buffer.from(user.getSeed())}\n`);

for (const [name, extra, clientOptions, flags] of [
  [
    "a password",
    'authorization { user: "u", password: "p" }',
    { user: "u", pass: "p" },
    ["--user", "u", "--password", "p"],
  ],
  ["a token", 'authorization { token: "t" }', { token: "t" }, ["--token", "t"]],
  [
    "an NKey",
    `authorization { users: [{ nkey: "${user.getPublicKey()}" }] }`,
    { authenticator: nkeyAuthenticator(user.getSeed()) },
    ["--nkey", seed],
  ],
  [
    "mutual TLS",
    `tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true }`,
    { tls: { caFile: cert, certFile: cert, keyFile: key } },
    ["--tlsca", cert, "--tlscert", cert, "--tlskey", key],
  ],
]) {
  fleetTest(
    `the worker connects with ${name}, and says so when it cannot`,
    { partitions: 1, extra, clientOptions },
    async (fleet) => {
      const [refused, accepted] = [fleet.startWorker(), fleet.startWorker(...flags)];
      assert.is(await refused.exited, 1);
      assert.match(refused.err, /^error: Cannot connect/);
      await until(() => heldBy(accepted) === 1, "a lease");
    },
  );
}

test("the example prints the matches of the example events", () => {
  const printed = execFileSync(process.execPath, ["examples/fleet/start.js"], {
    cwd: root,
    encoding: "utf8",
    stdio: "pipe",
  });
  assert.match(printed, "web-1  guessing-then-login");
  assert.match(printed, "desk-7  windows/dropped-then-run");
});

test.run();
