// Counts the events that come behind one which their key has already taken. That needs the latest time of keys that
// have no partial match too. Noting every event would double the cost of a pack, so a rule notes all of them only
// while they are few, or for a while after one of its partial matches has started out of order.
import type { Moment } from "../stream/clock.ts";
import type { Host } from "./machine.ts";

/** The order of at least this many of a rule's latest keys is known, and of at most twice as many. */
const keysRemembered = 1024;
/** Each event earns one credit, and a note costs this many. */
const costOfNote = 256;
const fullCredit = 256 * costOfNote;

export type SavedKeyOrder = [credit: number, newest: number, recent: [string, Moment][], older: [string, Moment][]];

export interface KeyOrder {
  /** Is asked as an event arrives, since many more can come before its turn. */
  payForNote(): boolean;
  /** True for a partial match that starts out of order. */
  see(moment: Moment, startsRun: boolean): boolean;
  note(key: string, moment: Moment): void;
  /** Is asked about each event that could do nothing but be noted. */
  canSkip(): boolean;
  save(): SavedKeyOrder;
}

export function createKeyOrder({ timeline, maxKeys }: Host, saved?: SavedKeyOrder): KeyOrder {
  const [savedCredit = fullCredit, savedNewest = -Infinity, savedRecent, savedOlder] = saved ?? [];
  let credit = savedCredit;
  /** In epoch milliseconds. */
  let newest = savedNewest;
  let recent = new Map(savedRecent);
  let older = new Map(savedOlder);

  function canSkip(): boolean {
    if (credit < fullCredit) credit++;
    // Only a note shows that two events of one time have come against the order of their tiebreaker.
    return credit < costOfNote && !timeline.canMisorderTies;
  }

  return {
    payForNote() {
      if (canSkip()) return false;
      credit = Math.max(credit - costOfNote, 0);
      return true;
    },
    see(moment, startsRun) {
      const isOutOfOrder = startsRun && moment.ms < newest;
      if (isOutOfOrder) credit = fullCredit;
      newest = Math.max(newest, moment.ms);
      return isOutOfOrder;
    },
    note(key, moment) {
      const latest = recent.get(key) ?? older.get(key);
      if (latest && timeline.countIfBehind(moment, latest)) return;
      recent.set(key, moment);
      if (recent.size < Math.min(keysRemembered, maxKeys)) return;
      older = recent;
      recent = new Map();
    },
    canSkip,
    save: () => [credit, newest, [...recent], [...older]],
  };
}
