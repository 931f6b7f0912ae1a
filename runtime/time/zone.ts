import { epochDay } from "./instant.ts";

export const msPerDay = 86_400_000;

/** A time zone's offsets, in seconds: `offsets[n + 1]` holds from the epoch second `transitions[n]`. Null is UTC. */
export type Zone = { transitions: number[]; offsets: number[] } | null;

/** The first year that a zone's table does not cover. */
export const endOfZoneTables = 2100;

const scratchDate = /* @__PURE__ */ new Date(0);

/** One `Date`, set anew by each call, for its UTC fields. */
export function calendarOf(ms: number): Date {
  scratchDate.setTime(ms);
  return scratchDate;
}

/** Past the table, a zone's last rules go on: take the same time in the latest covered year with the same calendar. */
function withinTable(ms: number): number {
  const year = calendarOf(ms).getUTCFullYear();
  if (!(year >= endOfZoneTables)) return ms;
  for (let twin = endOfZoneTables - 1; ; twin--) {
    const days = epochDay(year, 1, 1) - epochDay(twin, 1, 1);
    if (days % 7 === 0 && days === epochDay(year, 3, 1) - epochDay(twin, 3, 1)) return ms - days * msPerDay;
  }
}

/** Milliseconds by which local time is ahead of UTC. */
export function offsetAt(zone: Zone, ms: number): number {
  if (zone === null) return 0;
  const second = withinTable(ms) / 1000;
  let low = 0;
  let high = zone.transitions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (zone.transitions[middle]! <= second) low = middle + 1;
    else high = middle;
  }
  return zone.offsets[low]! * 1000;
}

/** The instant of a local time. One that occurs twice keeps `preferred` as its offset; one that is skipped moves forward. */
export function fromLocal(zone: Zone, local: number, preferred: number): number {
  if (offsetAt(zone, local - preferred) === preferred) return local - preferred;
  const before = offsetAt(zone, local - msPerDay);
  const after = offsetAt(zone, local + msPerDay);
  const isAfterChange = offsetAt(zone, local - before) !== before && offsetAt(zone, local - after) === after;
  return local - (isAfterChange ? after : before);
}
