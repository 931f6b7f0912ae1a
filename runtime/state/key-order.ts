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
  note(key: string, moment: Moment, startsRun: boolean): void;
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
    return credit < costOfNote && !timeline.hasTiebreaker;
  }

  return {
    note(key, moment, startsRun) {
      if (startsRun && moment.ms < newest) credit = fullCredit;
      newest = Math.max(newest, moment.ms);
      if (canSkip()) return;
      credit = Math.max(credit - costOfNote, 0);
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
