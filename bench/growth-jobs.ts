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
    name: "events that wait for their order",
    size: 2000,
    rules: pair,
    events: (size) => times(size, (n) => at(-n, { k: n % 7, s: 1 + (n % 2) })),
    options: { maxLateness: Infinity },
  },
];

export const growthJobs: GrowthJob[] = [...streamJobs];
