// When events that fit a `![..]` stage were seen, by key. A leading stage needs this for every match. The others need
// it for a positive event that arrives after its evidence, which would otherwise raise a false alert.
import { createTable } from "../collections/table.ts";
import type { Moment } from "../stream/clock.ts";
import { type Appointment, expiryQueue } from "../stream/schedule.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { Host } from "./machine.ts";

/** Of any number of times, the first and the last two. Snapshots hold it as it is. @stable */
export interface Sighting {
  key: string;
  earliest: Moment;
  /** The one before `latest`, if there is one. */
  previous?: Moment;
  latest: Moment;
  expiry: Appointment;
}

/** Where the times kept leave the answer open, it is the one that raises no alert: the moment itself. */
export interface Sightings {
  add(key: string, moment: Moment): void;
  lastBefore(key: string, moment: Moment): Instant | undefined;
  firstAfter(key: string, moment: Moment): Instant | undefined;
  size(): number;
  save(): Sighting[];
  restore(saved: Sighting[]): void;
}

export function createSightings(host: Host, maxspan: number, onEvict: (sighting: Sighting) => void): Sightings {
  const { timeline } = host;
  const table = createTable<Sighting>(host.maxKeys, (sighting) => {
    timeline.cancel(sighting.expiry);
    onEvict(sighting);
  });
  const isBefore = (left: Instant, right: Instant): boolean => elapsed(left, right) > 0;

  const expiryAfter = ({ ms, ns, clock }: Moment): Appointment =>
    timeline.timerAt({ ms: ms + maxspan, ns }, clock, expiryQueue);

  function keep(sighting: Sighting): void {
    table.set(sighting.key, sighting);
    setTimer(sighting.expiry, sighting.key, sighting);
  }

  // A timer is moved when it runs out, rather than for each event.
  const setTimer = timeline.timersOf<Sighting>(host.laneOf, (sighting) => {
    const later = expiryAfter(sighting.latest);
    if (!isBefore(sighting.expiry, later)) return table.delete(sighting.key);
    sighting.expiry = later;
    setTimer(later, sighting.key, sighting);
  });

  function current(key: string, moment: Moment): Sighting | undefined {
    const sighting = table.get(key);
    if (sighting && isBefore(moment, sighting.latest)) timeline.countIfBehind(moment, sighting.latest);
    return sighting && timeline.isFromBeforeSetBack(sighting.latest, moment) ? undefined : sighting;
  }

  return {
    add(key, moment) {
      const known = current(key, moment);
      if (!known) {
        const replaced = table.get(key);
        if (replaced) timeline.cancel(replaced.expiry);
        return keep({ key, earliest: moment, previous: undefined, latest: moment, expiry: expiryAfter(moment) });
      }
      table.set(key, known);
      if (isBefore(moment, known.earliest)) known.earliest = moment;
      if (isBefore(known.latest, moment)) {
        known.previous = known.latest;
        known.latest = moment;
      } else if (isBefore(moment, known.latest) && !(known.previous && isBefore(moment, known.previous))) {
        known.previous = moment;
      }
    },
    lastBefore(key, moment) {
      const known = current(key, moment);
      if (!known || !isBefore(known.earliest, moment)) return undefined;
      return [known.latest, known.previous].find((time) => time && isBefore(time, moment)) ?? moment;
    },
    firstAfter(key, moment) {
      const known = current(key, moment);
      if (!known || !isBefore(moment, known.latest)) return undefined;
      if (isBefore(moment, known.earliest)) return known.earliest;
      return known.previous && isBefore(moment, known.previous) ? moment : known.latest;
    },
    size: table.size,
    save: () => table.save().map(([, sighting]) => sighting),
    restore: (saved) => saved.forEach(keep),
  };
}
