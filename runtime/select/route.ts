import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { chooseWatches, type FieldSample } from "./choose-watches.ts";
import { addToList } from "../collections/hash-table.ts";
import type { IndexPlan } from "./index-plan.ts";
import { buildProbe, lookUpText, type Probe, type Watch } from "./probe.ts";
import { isResting, putForward, type Selection, wake, type Watcher } from "./watcher.ts";

/** What to look for in events with one combination of router values. */
export interface Route {
  plan: IndexPlan;
  watchers: Watcher[];
  /** Those that watch no clause. */
  always: Watcher[];
  alwaysUnits: number[];
  /** The fields that are watched. The two lists after it are in step with it. */
  slots: number[];
  watches: Watch[][];
  /** Each is built when its field is first met. */
  probes: (Probe | null)[];
  /** Counts events, and wraps around. */
  turn: number;
  /** Watches are chosen at the end of a period, which comes sooner if it has many tests. */
  periodLeft: number;
  eventsInPeriod: number;
  eventsInLastPeriod: number;
  /** Periods since the watches were chosen, and how many are to pass while the tests get no more frequent. */
  periodsPassed: number;
  periodsToPass: number;
  sample: FieldSample;
}

/** In events. Choosing is slow the first time, and would not pay in a shorter run. */
const periodLength = 65_536;
const lengthOfTest = 3;
/** Choosing takes time for each watcher, so a route with many of them chooses less often. */
const lengthForWatcher = 100;
/** Choosing takes as long as thousands of tests, and gains little once a route has settled. */
const mostPeriodsToPass = 16;
/** A period with fewer events than this share of the last shows that the events have changed. */
const settledShare = 0.7;
const eventsPerSample = 32;

function arrangeWatches(route: Route): void {
  const bySlot = new Map<number, Watch[]>();
  for (const watcher of route.watchers) {
    for (const term of watcher.clauses[watcher.watched] ?? []) addToList(bySlot, term[0], [watcher, term]);
  }
  route.probes = [...bySlot].map(([slot, watches]) => {
    const place = route.slots.indexOf(slot);
    const before = route.watches[place];
    const isSame = before?.length === watches.length && before.every(([, term], at) => term === watches[at]![1]);
    return isSame ? route.probes[place]! : null;
  });
  route.slots = [...bySlot.keys()];
  route.watches = [...bySlot.values()];
  route.always = route.watchers.filter(({ watched, clauses }) => watched === clauses.length);
  route.alwaysUnits = route.always.map(({ unit }) => unit);
}

export function createRoute(plan: IndexPlan, watchers: Watcher[]): Route {
  const route: Route = {
    plan,
    watchers,
    always: [],
    alwaysUnits: [],
    slots: [],
    watches: [],
    probes: [],
    turn: 0,
    periodLeft: periodLength,
    eventsInPeriod: 0,
    eventsInLastPeriod: 0,
    periodsPassed: 0,
    periodsToPass: 1,
    sample: { events: 0, items: new Float32Array(plan.slotCount), characters: new Float32Array(plan.slotCount) },
  };
  arrangeWatches(route);
  return route;
}

function startPeriod(route: Route): void {
  const { watchers, eventsInPeriod } = route;
  const isSettled = eventsInPeriod >= route.eventsInLastPeriod * settledShare;
  if (++route.periodsPassed >= route.periodsToPass || !isSettled) {
    for (const watcher of route.always) watcher.wakes = eventsInPeriod;
    if (chooseWatches(watchers, route.sample, eventsInPeriod)) arrangeWatches(route);
    route.periodsPassed = 0;
    route.periodsToPass = isSettled ? Math.min(route.periodsToPass + 1, mostPeriodsToPass) : 1;
  }
  for (const watcher of watchers) watcher.wakes = watcher.tests = 0;
  route.periodLeft = Math.max(periodLength, watchers.length * lengthForWatcher);
  route.eventsInLastPeriod = eventsInPeriod;
  route.eventsInPeriod = 0;
}

function addToSample(sample: FieldSample, { fields, filled, filledCount }: Reader): void {
  sample.events++;
  for (let index = 0; index < filledCount; index++) {
    const slot = filled[index]!;
    const value = fields[slot];
    const first = isArray(value) ? value[0] : value;
    const count = isArray(value) ? value.length : 1;
    sample.items[slot]! += count;
    if (typeof first === "string") sample.characters[slot]! += first.length * count;
  }
}

function lookUpValue(probe: Probe, value: unknown, selection: Selection): void {
  if (isArray(value)) {
    for (let index = 0; index < value.length; index++) lookUpValue(probe, value[index], selection);
  } else {
    const text = textOf(value);
    if (text !== null) lookUpText(probe, text, selection);
  }
}

/** Adds the units whose watched clause holds for the reader's event. */
export function selectOnRoute(route: Route, reader: Reader, selection: Selection): void {
  if (route.periodLeft <= 0) startPeriod(route);
  if (route.eventsInPeriod++ % eventsPerSample === 0) addToSample(route.sample, reader);
  selection.turn = route.turn = (route.turn + 1) & 0x3fffffff;
  const { alwaysUnits, slots, probes, plan } = route;
  for (let index = 0; index < alwaysUnits.length; index++) {
    if (!isResting(selection, alwaysUnits[index]!)) putForward(selection, route.always[index]!);
  }
  const { fields } = reader;
  for (let index = 0; index < slots.length; index++) {
    const written = fields[slots[index]!];
    if (written === null) continue;
    const probe = (probes[index] ??= buildProbe(route.watches[index]!, !!plan.numeric?.slots.includes(slots[index]!)));
    if (probe.present !== null) wake(selection, probe.present);
    const value = probe.isNumeric ? plan.numeric!.respell(written) : written;
    if (typeof value === "string") lookUpText(probe, value, selection);
    else lookUpValue(probe, value, selection);
  }
  route.periodLeft -= 1 + selection.count * lengthOfTest;
}
