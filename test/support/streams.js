// Streams as they really come: several hosts, each nearly in order, and the whole in no order at all.
import fc from "fast-check";
import { idsOf, startOfTime } from "./run.js";
import { spaced } from "./arbitraries.js";

export const hosts = ["h0", "h1", "h2", "h3"];

const stage = fc.nat(3).map((value) => `[any where s == ${value}]`);
const perhaps = (arbitrary) => fc.oneof(fc.constant(""), arbitrary);
const missing = perhaps(spaced("!", stage));
const maxspan = fc.constantFrom("with maxspan=3s", "with maxspan=8s", "with maxspan=1m");
const until = perhaps(spaced("until", stage));
const relation = spaced(fc.constantFrom("child", "descendant", "event"), "of", stage);

export function correlationBy(keys) {
  const runs = perhaps(fc.constant("with runs=2"));
  return fc.oneof(
    spaced("sequence", keys, perhaps(maxspan), stage, runs, stage, perhaps(stage), until),
    spaced("sequence", keys, maxspan, missing, stage, missing, stage, missing, until),
    spaced("sequence", keys, maxspan, missing, stage, runs, "!", stage),
    spaced("sequence", keys, maxspan, "[any where", relation, "]", stage),
    spaced("join", keys, stage, stage, until),
  );
}

export const ruleOfOneHost = fc.oneof(
  { weight: 5, arbitrary: correlationBy(fc.constantFrom("by host.id", "by host.id, k", "by process.entity_id")) },
  { weight: 1, arbitrary: spaced("any where s == 1 and", relation) },
);
export const ruleOfManyHosts = correlationBy(fc.constantFrom("", "by k", "by k, user"));

const draft = fc.record({
  host: fc.constantFrom(...hosts),
  step: fc.constantFrom(0, 1, 300, 500, 1000, 2500),
  s: fc.uniqueArray(fc.nat(3), { maxLength: 2 }),
  k: fc.oneof(fc.nat(1), fc.constant([0, 1])),
  user: fc.nat(1),
  pid: fc.nat(3),
  parent: fc.nat(3),
  delay: fc.double({ min: 0, max: 1, noNaN: true }),
});

/** In order of time, but for the skew of each host's clock. `delay` is a share of some greatest delay. */
export function eventsOfHosts(skews = [0]) {
  const skewsOfHosts = fc.tuple(...hosts.map(() => fc.constantFrom(...skews)));
  return fc.tuple(fc.array(draft, { minLength: 120, maxLength: 120 }), skewsOfHosts).map(([drafts, skew]) => {
    let real = startOfTime;
    return drafts.map(({ host, step, pid, parent, ...fields }, index) => {
      real += step;
      return {
        id: index + 1,
        "@timestamp": real + skew[hosts.indexOf(host)],
        real,
        host: { id: host },
        process: { entity_id: `${host}/${pid}`, parent: { entity_id: `${host}/${parent}` } },
        ...fields,
      };
    });
  });
}

export const sortedBy = (events, timeOf) => [...events].sort((left, right) => timeOf(left) - timeOf(right));
export const byTime = (events) => sortedBy(events, (event) => event["@timestamp"]);

/** How each host's agent sends: in batches of so many milliseconds, and so long after the fact. */
export const agents = fc.tuple(
  ...hosts.map(() =>
    fc.record({ batch: fc.constantFrom(1, 10_000, 600_000), backlog: fc.constantFrom(0, 0, 20_000, 86_400_000) }),
  ),
);

export function asDelivered(events, agentsOfHosts, jitter) {
  return sortedBy(
    sortedBy(events, ({ real, delay }) => real + delay * jitter),
    ({ real, delay, host }) => {
      const { batch, backlog } = agentsOfHosts[hosts.indexOf(host.id)];
      return Math.ceil((real + delay * jitter) / batch) * batch + backlog;
    },
  );
}

/** The matches as sorted texts, with a restart from a snapshot before the event at `cut`. */
export function outcomeOf(module, events, options = {}, cut = -1) {
  const matches = [];
  const start = (state) => module.createDetector({ ...options, state, onMatch: (match) => matches.push(match) });
  let detector = start();
  events.forEach((event, index) => {
    if (index === cut) detector = start(detector.snapshot());
    detector.push(event);
  });
  detector.end();
  const found = matches.map((match) => JSON.stringify([match.rule, match.keys, idsOf(match)])).sort();
  return { matches, found, stats: detector.stats() };
}
