// Which of a unit's clauses is rare, and cheap to look for, depends on the events. So each route chooses again from
// time to time, by what its watches have cost. The choice changes no result.
import type { Clause, Term } from "./index-plan.ts";
import type { Watcher } from "./watcher.ts";

/** What some of a route's events held. */
export interface FieldSample {
  events: number;
  /** By slot, in all. */
  items: Float32Array;
  characters: Float32Array;
}

// Costs are in nanoseconds, roughly.
const costOfTest = 400;
const costOfSearchedCharacter = 8;
const costOfWake = 4;
const costOfWatchedField = 2;
const costOfHash = 20;
const costOfScan = 30;
const costOfCharacter = 1.5;
/** A change rebuilds tables, so it has to gain this share. */
const leastGain = 0.25;
/** What is guessed of literals that have not been tried. */
const hopedWakeRate = 0.01;
/** What was seen of a clause fades with each choice, so that it is tried again in the end. */
const fading = 0.9;
const rounds = 3;

const kindsOfLookup = 4;

/** A lookup is one kind of literal in one field. All who watch for that share its cost. */
function lookupsOf([slot, ...literals]: Term): number[] {
  const lookups = [slot * kindsOfLookup];
  literals.forEach((list, kind) => list!.length > 0 && lookups.push(slot * kindsOfLookup + 1 + kind));
  return lookups;
}

function costOfLookup({ events, items, characters }: FieldSample, lookup: number): number {
  const slot = Math.floor(lookup / kindsOfLookup);
  const hash = (items[slot]! * costOfHash) / events;
  const scan = (items[slot]! * costOfScan + characters[slot]! * costOfCharacter) / events;
  return [costOfWatchedField, hash, scan, hash][lookup % kindsOfLookup]!;
}

function guessWakeRate({ events, items }: FieldSample, clause: Clause): number {
  let rate = 0;
  for (const [slot, wholes] of clause) rate += Math.min(items[slot]! / events, 1) * (wholes ? hopedWakeRate : 1);
  return rate;
}

/** A test searches the fields that its clauses would scan, and does so for each pattern in turn. */
function costOfTesting({ events, characters }: FieldSample, clauses: Clause[]): number {
  const scanned = clauses.flat().map(([slot, , parts]) => (parts?.length ? characters[slot]! / events : 0));
  return costOfTest + scanned.reduce((sum, count) => sum + count, 0) * costOfSearchedCharacter;
}

interface Option {
  lookups: number[];
  /** Of the wakes and tests that it leads to, for each event. */
  cost: number;
}

/** One for each clause, and one for watching none. It takes in what the period has shown. */
function optionsOf(watcher: Watcher, sample: FieldSample, events: number): Option[] {
  const { clauses, watched, wakeRates, wakes, tests } = watcher;
  const costOfEachWake = costOfWake + (costOfTesting(sample, clauses) * (tests + 1)) / (wakes + 1);
  const options = clauses.map((clause, place) => {
    const known = wakeRates[place]!;
    if (place === watched) wakeRates[place] = known < 0 ? wakes / events : (known + wakes / events) / 2;
    else wakeRates[place] = known * fading;
    const rate = wakeRates[place]! < 0 ? guessWakeRate(sample, clause) : wakeRates[place]!;
    return { lookups: clause.flatMap(lookupsOf), cost: rate * costOfEachWake };
  });
  return [...options, { lookups: [], cost: costOfEachWake }];
}

function countUsers(options: Option[]): Map<number, number> {
  const users = new Map<number, number>();
  for (const { lookups } of options) for (const lookup of lookups) users.set(lookup, (users.get(lookup) ?? 0) + 1);
  return users;
}

/** Gives each watcher its cheapest option, after a period of so many events. True if that changes any. */
export function chooseWatches(watchers: Watcher[], sample: FieldSample, events: number): boolean {
  const options = watchers.map((watcher) => optionsOf(watcher, sample, events));
  // At first a lookup is priced as if all who could use it did, and then by those who have chosen it.
  let users = countUsers(options.flat());
  let choices: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const priceOf = ({ lookups, cost }: Option): number =>
      lookups.reduce((sum, lookup) => sum + costOfLookup(sample, lookup) / (users.get(lookup) ?? 1), cost);
    choices = watchers.map(({ watched }, at) => {
      const prices = options[at]!.map(priceOf);
      const least = Math.min(...prices);
      return least < prices[watched]! * (1 - leastGain) ? prices.indexOf(least) : watched;
    });
    users = countUsers(choices.map((choice, at) => options[at]![choice]!));
  }
  const isChanged = watchers.some(({ watched }, at) => watched !== choices[at]);
  watchers.forEach((watcher, at) => (watcher.watched = choices[at]!));
  sample.events /= 2;
  sample.items = sample.items.map((sum) => sum / 2);
  sample.characters = sample.characters.map((sum) => sum / 2);
  return isChanged;
}
