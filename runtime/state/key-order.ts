// Counts the events that come behind one which their key has already taken. That needs the latest time of keys that
// have no partial match too. Noting every event would double the cost of a pack, so a rule notes all of them only
// while they are few, or for a while after one of its partial matches has started out of order.
import type { Moment } from "../stream/clock.ts";
import type { Host } from "./machine.ts";

/** The order of at least this many of a rule's latest keys is known, and of at most twice as many. */
const keysRemembered = 1024;
/** Each event of the detector earns one credit, and a note costs this many. */
const costOfNote = 256;
const fullCredit = 256 * costOfNote;

export type SavedKeyOrder = [credit: number, newest: number, recent: [string, Moment][], older: [string, Moment][]];

export interface KeyOrder {
  /** Is asked as an event arrives, since many more can come before its turn. */
  payForNote(): boolean;
  /** Notes the event if that is paid for, or if it starts a partial match out of order. */
  see(key: string, moment: Moment, startsRun: boolean, isPaidFor?: boolean): void;
  /** The detector's count of events from which a note can be paid for. */
  nextNote(): number;
  save(): SavedKeyOrder;
}

/** A short stream is often made up, with one entity id on several hosts, and its notes cost little. */
const eventsAlwaysNoted = 1024;

/**
 * For keys that stay on one source. With no waiting and no tiebreaker, an event that is behind its key is behind its
 * source too, and is counted for that. A pack then need not test a later stage only to note its events.
 */
export function doesSourceCountLate({ timeline, lateness, totals }: Host): boolean {
  return lateness === 0 && !timeline.settings.compareTies && totals.events > eventsAlwaysNoted;
}

export function createKeyOrder({ timeline, capacity, lateness, totals }: Host, saved?: SavedKeyOrder): KeyOrder {
  const [savedCredit = fullCredit, savedNewest = -Infinity, savedRecent, savedOlder] = saved ?? [];
  /** The credit is the number of events past this one. */
  let spent = totals.events - savedCredit;
  /** In epoch milliseconds. */
  let newest = savedNewest;
  let recent = new Map(savedRecent);
  let older = new Map(savedOlder);

  // Only a note shows that two events of one time have come against the order of their tiebreaker.
  const nextNote = (): number => (timeline.settings.compareTies && lateness === 0 ? 0 : spent + costOfNote);

  return {
    payForNote() {
      if (totals.events < nextNote()) return false;
      spent = Math.max(spent, totals.events - fullCredit) + costOfNote;
      return true;
    },
    see(key, moment, startsRun, isPaidFor) {
      if (startsRun && moment.ms < newest) spent = -Infinity;
      newest = Math.max(newest, moment.ms);
      if (!isPaidFor && spent > -Infinity) return;
      const latest = recent.get(key) ?? older.get(key);
      if (latest && timeline.countIfBehind(moment, latest)) return;
      recent.set(key, moment);
      if (recent.size < Math.min(keysRemembered, capacity)) return;
      older = recent;
      recent = new Map();
    },
    nextNote,
    save: () => [totals.events - spent, newest, [...recent], [...older]],
  };
}
