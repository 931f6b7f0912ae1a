import { suite } from "uvu";
import * as assert from "uvu/assert";
import { until } from "../support/cli.js";
import { fleetTestsIn, heldBy, startOfTime } from "./support.js";

const test = suite("a stream that mixes hosts");
const fleetTest = fleetTestsIn(test);
const minute = 60_000;
const hour = 60 * minute;

const sources = [
  { id: "connects", query: "sequence by process.entity_id with maxspan=30s [process where true] [network where true]" },
  { id: "no-file", query: "sequence by host.id, process.pid with maxspan=5s [process where true] ![file where true]" },
];

// Each host's last process writes no file, so its alert shows that all the host's windows have closed.
const processes = Array.from({ length: 40 * 50 }, (_, index) => {
  const pid = Math.floor(index / 40);
  return { host: index % 40, pid, startedAt: index * 25, writesFile: pid % 2 === 0 };
});

const happenings = processes.flatMap(({ host, pid, startedAt, writesFile }) => [
  { host, pid, category: "process", at: startedAt },
  { host, pid, category: "network", at: startedAt + 2000 },
  ...(writesFile ? [{ host, pid, category: "file", at: startedAt + 3000 }] : []),
]);

const trueMatches = processes
  .flatMap(({ host, pid, writesFile }) => [
    `connects host-${host} ${host}-${pid}`,
    ...(writesFile ? [] : [`no-file host-${host} host-${host} ${pid}`]),
  ])
  .sort();

function streamOf({ skew = () => 0, delay = () => 0 }) {
  return happenings
    .map((happening, index) => ({ ...happening, arrival: happening.at + delay(happening, index) }))
    .sort((left, right) => left.arrival - right.arrival)
    .map(({ host, pid, category, at }) => ({
      "@timestamp": new Date(startOfTime + at + skew(host)).toISOString(),
      event: { category },
      host: { id: `host-${host}` },
      process: { pid, entity_id: `${host}-${pid}` },
    }));
}

const streams = {
  "in order": {},
  "clocks differ by up to a second either way": { skew: (host) => ((host * 773) % 2001) - 1000 },
  "agents send every 10 s": { delay: ({ host, at }) => 10_000 - ((at + host * 250) % 10_000) },
  "one clock is 5 minutes fast": { skew: (host) => (host === 7 ? 5 * minute : 0) },
  "one clock says 2036": { skew: (host) => (host === 7 ? Date.UTC(2036, 0, 1) - startOfTime : 0) },
  "five hosts send an hour late": { delay: ({ host }) => (host < 5 ? hour : 0) },
  "clocks are hours apart, with 4 s of jitter": {
    skew: (host) => (host - 20) * hour,
    delay: (_, index) => (index * 7919) % 4001,
  },
};

for (const [name, shape] of Object.entries(streams)) {
  fleetTest(`${name}: all 3,000 matches and no other, through kill -9`, { partitions: 2, sources }, async (fleet) => {
    const events = streamOf(shape);
    const matches = () => fleet.countOf("eqlc_matches");
    const first = fleet.startWorker("--max-lateness", "5s", "--checkpoint-interval", "0");
    await until(() => heldBy(first) === 2, "the leases");
    await fleet.publish(events.slice(0, 1500));
    await until(() => /checkpoint at [1-9]/.test(first.err), "a checkpoint");
    const saved = await matches();
    await fleet.publish(events.slice(1500, 2500));
    await until(async () => (await matches()) > saved, "matches after the checkpoint");
    first.kill("SIGKILL");

    await fleet.publish(events.slice(2500));
    fleet.startWorker("--max-lateness", "5s");
    await until(async () => (await matches()) >= 3000, "all matches");
    assert.equal(await fleet.found(), trueMatches);
  });
}

test.run();
