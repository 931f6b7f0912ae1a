// Forty hosts start 50 processes each. Every process connects after 2 s, and every other one writes a file after 3 s.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { detect, startOfTime } from "./support/run.js";
import { sortedBy } from "./support/streams.js";

const module = await load([
  "sequence by process.entity_id with maxspan=30s [process where true] [network where true]",
  "sequence by host.id, process.pid with maxspan=5s [process where true] ![file where true]",
]);
const hour = 3_600_000;

function streamOf({ skew = () => 0, arrival = (real) => real }) {
  const events = [];
  for (let host = 0; host < 40; host++) {
    for (let pid = 0; pid < 50; pid++) {
      const delays = { process: 0, network: 2000, ...(pid % 2 && { file: 3000 }) };
      for (const [category, delay] of Object.entries(delays)) {
        const real = pid * 1300 + host * 31 + delay;
        events.push({
          "@timestamp": new Date(startOfTime + real + skew(host)).toISOString(),
          event: { category },
          host: { id: `host-${host}` },
          process: { pid, entity_id: `${host}/${pid}` },
          arrival: arrival(real, host, events.length),
        });
      }
    }
  }
  return sortedBy(events, (event) => event.arrival);
}

for (const [name, row] of Object.entries({
  "in order": {},
  "clocks differ by a second": { skew: (host) => ((host * 53) % 2000) - 1000 },
  "agents send every 10 s": { arrival: (real, host) => Math.ceil(real / 10_000) * 10_000 + host + real / 1e6 },
  "a clock is 5 minutes fast": { skew: (host) => (host === 3 ? 300_000 : 0) },
  "a clock is ten years fast": { skew: (host) => (host === 3 ? 87_660 * hour : 0) },
  "five hosts send an hour late": { arrival: (real, host) => real + (host < 5 ? hour : 0) },
  "clocks are hours apart, with jitter": {
    skew: (host) => (host % 9) * hour,
    arrival: (real, _, index) => real + ((index * 7919) % 4000),
    maxLateness: 5000,
  },
})) {
  test(`every match and no false alert when ${name}`, () => {
    const matches = detect(module, streamOf(row), { maxLateness: row.maxLateness });
    const absences = matches.filter(({ rule }) => rule === "rule-2");
    assert.equal([matches.length, absences.length], [3000, 1000]);
    assert.ok(absences.every(({ keys }) => keys[1] % 2 === 0));
  });
}

test.run();
