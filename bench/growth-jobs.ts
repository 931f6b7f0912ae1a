import type { DetectorOptions, Source } from "../compiler/index.ts";

export interface GrowthJob {
  name: string;
  size: number;
  rules(size: number): Source | Source[];
  events(size: number): unknown[];
  options?: Partial<DetectorOptions>;
  /** Calls `elapse` after each event. */
  isTicking?: boolean;
}

const start = Date.UTC(2026, 0, 1);
const day = 86_400_000;

const times = <T>(count: number, make: (n: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n));
const at = (ms: number, fields: object): object => ({ "@timestamp": start + ms, ...fields });

const pair = (): string => "sequence by k with maxspan=1h [any where s == 1] [any where s == 2]";
const absence = (): string => "sequence by k with maxspan=1h [any where s == 1] ![any where s == 2]";
const ofSources = (size: number): object[] =>
  times(size * 3, (n) =>
    at(Math.floor(n / size) * 1000 - (n % size), { host: { id: n % size }, k: n % size, s: 1 + (n % 2) }),
  );

const streamJobs: GrowthJob[] = [
  {
    name: "keys, with the clock set back a day",
    size: 2000,
    rules: pair,
    events: (size) => times(size * 2, (k) => at(k < size ? k : k - day, { k, s: 1 })),
  },
  { name: "sources", size: 2000, rules: absence, events: ofSources, options: { maxLateness: 5000 } },
  { name: "sources, with elapse", size: 2000, rules: absence, events: ofSources, isTicking: true },
  {
    name: "sources that fall silent",
    size: 2000,
    rules: absence,
    events: (size) => times(size * 2, (n) => at(n * 2000, { host: { id: n % 2 ? n : "busy" }, k: n, s: 1 })),
  },
  {
    name: "sources that send every ten minutes",
    size: 6,
    rules: pair,
    events: (size) => times(size * 1000, (n) => at((n * 600_000) / size, { host: { id: n % size } })),
  },
  {
    name: "partial matches of a source that sends every two hours",
    size: 2000,
    rules: pair,
    events: (size) => times(size, (k) => at(k * 7_200_000, { k, s: 1 })),
  },
  {
    name: "partial matches of two clocks that take turns under one name",
    size: 2000,
    rules: pair,
    events: (size) => times(size, (k) => at(k + (Math.floor(k / 16) % 2) * 600_000, { k, s: 1 })),
  },
  {
    name: "open windows of one key",
    size: 2000,
    rules: absence,
    events: (size) => times(size * 2, (n) => at(n < size ? day + n : n, { k: 0, s: n < size ? 1 : 2 })),
  },
  {
    name: "open windows of one key, from two hosts",
    size: 2000,
    rules: absence,
    events: (size) => times(size * 2, (n) => at(n + (n % 2) * day, { host: { id: n % 2 }, k: 0, s: 1 + (n % 2) })),
  },
  {
    name: "open windows of one key, with evidence from a host that lags",
    size: 2000,
    rules: () =>
      "sequence with maxspan=1h [any where s == 0] ![any where s == 2] [any where s == 1] ![any where s == 3]",
    events: (size) => times(size * 3, (n) => at(n % 3 === 2 ? n - 10 : n, { host: { id: n % 3 === 2 }, s: n % 3 })),
  },
  {
    name: "events that wait for their order",
    size: 2000,
    rules: pair,
    events: (size) => times(size, (n) => at(-n, { k: n % 7, s: 1 + (n % 2) })),
    options: { maxLateness: Infinity },
  },
];

const hostName = (n: number): string => `${`${n}`.padStart(6, "0")}.cdn.example.com`;
const address = (n: number): string => `10.${n >> 16}.${(n >> 8) & 255}.${n & 255}`;
const others = times(20, (n) => `any where other == "${n}"`);

/** A pack with one long list. Half of the events hold an item of it. */
function listJob(name: string, test: (items: string) => string, item: (n: number) => unknown, value = item): GrowthJob {
  return {
    name: `a list of ${name}`,
    size: 2000,
    rules: (size) => [`any where ${test(times(size, (n) => JSON.stringify(item(n * 2))).join())}`, ...others],
    events: (size) => times(size, (n) => ({ a: value(n) })),
  };
}

const like = (items: string): string => `a : (${items})`;
const processOf = (n: number, fields?: object): object =>
  at(n, { process: { entity_id: n, parent: { entity_id: n - 1 } }, ...fields });
const withNewKeys = (size: number): object[] => times(size, (k) => at(k, { k: (k * 7919) % size, s: 1 }));

const valueJobs: GrowthJob[] = [
  listJob("host names", like, hostName),
  listJob(
    "endings",
    like,
    (n) => `*.${hostName(n)}`,
    (n) => `www.${hostName(n)}`,
  ),
  listJob(
    "beginnings",
    like,
    (n) => `https://cdn.example.com/${n}/*`,
    (n) => `https://cdn.example.com/${n}/a`,
  ),
  listJob(
    "parts",
    like,
    (n) => `*/${hostName(n)}/*`,
    (n) => `https://${hostName(n)}/a`,
  ),
  listJob(
    "wildcards",
    like,
    (n) => `http*//${hostName(n)}/?`,
    (n) => `https://${hostName(n)}/a`,
  ),
  listJob("numbers", (items) => `a in (${items})`, Number),
  listJob("blocks", (items) => `cidrMatch(a, ${items})`, address),
  {
    name: "rules of one host name each",
    size: 300,
    rules: (size) => times(size, (n) => `any where a : "${hostName(n * 2)}"`),
    events: (size) => times(size * 5, (n) => ({ a: hostName(n % size) })),
  },
  {
    name: "two arrays",
    size: 2000,
    rules: () => "any where a == b",
    events: (size) => [{ a: times(size, hostName), b: times(size, address) }],
  },
  {
    name: "a chain of processes",
    size: 1000,
    rules: () => "any where descendant of [any where isRoot]",
    events: (size) => times(size, (n) => processOf(n, { isRoot: n === 0 })),
  },
  ...["unique k", "count k", "sort k", "tail 100000"].map((pipe) => ({
    name: `the pipe ${pipe.split(" ")[0]}`,
    size: 2000,
    rules: () => `any where true | ${pipe}`,
    events: withNewKeys,
  })),
  ...["sample", "join"].map((kind) => ({
    name: `keys of a ${kind}`,
    size: 2000,
    rules: () => `${kind} by k [any where s == 1] [any where s == 2]`,
    events: withNewKeys,
  })),
];

export const growthJobs: GrowthJob[] = [...streamJobs, ...valueJobs];
