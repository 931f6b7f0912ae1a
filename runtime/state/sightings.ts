// When events that fit a `![..]` stage were seen, by key. A leading stage needs this for every match. The others need
// it for a positive event that arrives after its evidence, which would otherwise raise a false alert.
import { createTable } from "../collections/table.ts";
import type { Moment } from "../stream/clock.ts";
import { type Appointment, expiryQueue } from "../stream/schedule.ts";
import { isFromBeforeSetBack, type SetTimer } from "../stream/timeline.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import type { Host } from "./machine.ts";

/** Of any number of times, the first and the last two. Snapshots hold it as it is. @stable */
export interface Sighting {
  key: string;
  /** It holds the events that belong aside. */
  isAside: boolean;
  earliest: Moment;
  /** The one before `latest`, if there is one. */
  previous?: Moment | undefined;
  latest: Moment;
  expiry: Appointment;
}

/** Where the times kept leave the answer open, it is the one that raises no alert: the moment itself. */
export interface Sightings {
  add(key: string, moment: Moment): void;
  lastBefore(key: string, moment: Moment): Instant | undefined;
  firstAfter(key: string, moment: Moment): Instant | undefined;
  entryCount(): number;
  save(): Sighting[];
  restore(saved: Sighting[]): void;
}

/** An event that is late or of doubtful date must not hide the others. */
export const belongsAside = ({ lateBy, clock }: Moment): boolean => lateBy > 0 || clock.doubt !== 0;

const idOf = (key: string, isAside: boolean): string => (isAside ? `${key}+` : key);

export function createSightings(host: Host, maxspan: number, onEvict: (sighting: Sighting) => void): Sightings {
  const { timeline } = host;
  const table = createTable<Sighting>(host.capacity, (sighting) => {
    timeline.cancel(sighting.expiry);
    onEvict(sighting);
  });
  /** Most streams never have one, and then need not look for it. */
  let hasAnyAside = false;
  const isBefore = (left: Instant, right: Instant): boolean => elapsed(left, right) > 0;

  const expiryAfter = (moment: Moment): Appointment => timeline.timerAfter(moment, maxspan, moment.clock, expiryQueue);

  // A timer is moved when it runs out, rather than for each event.
  const setTimer: SetTimer<Sighting> = timeline.timerSetter(
    ({ key }) => host.laneOf(key),
    (sighting) => {
      const later = expiryAfter(sighting.latest);
      if (isBefore(sighting.expiry, later)) setTimer((sighting.expiry = later), sighting);
      else table.remove(idOf(sighting.key, sighting.isAside));
    },
  );

  function keep(sighting: Sighting): void {
    hasAnyAside ||= sighting.isAside;
    table.set(idOf(sighting.key, sighting.isAside), sighting);
    setTimer(sighting.expiry, sighting);
  }

  function current(id: string, moment: Moment): Sighting | undefined {
    const sighting = table.get(id);
    if (sighting && isBefore(moment, sighting.latest)) timeline.countIfBehind(moment, sighting.latest);
    return sighting && isFromBeforeSetBack(host, sighting.latest, moment) ? undefined : sighting;
  }

  /** Asks both of a key's sightings, and gives the answer that is nearer to the moment. */
  function nearest(key: string, moment: Moment, ask: (known: Sighting) => Instant | undefined): Instant | undefined {
    const usualSighting = current(idOf(key, false), moment);
    const asideSighting = hasAnyAside ? current(idOf(key, true), moment) : undefined;
    const usual = usualSighting && ask(usualSighting);
    const aside = asideSighting && ask(asideSighting);
    const distance = (time: Instant): number => Math.abs(elapsed(time, moment));
    return usual && aside && distance(aside) < distance(usual) ? aside : (usual ?? aside);
  }

  return {
    add(key, moment) {
      const isAside = belongsAside(moment);
      const id = idOf(key, isAside);
      const known = current(id, moment);
      if (!known) {
        const replaced = table.get(id);
        if (replaced) timeline.cancel(replaced.expiry);
        return keep({
          key,
          isAside,
          earliest: moment,
          previous: undefined,
          latest: moment,
          expiry: expiryAfter(moment),
        });
      }
      table.set(id, known);
      if (isBefore(moment, known.earliest)) known.earliest = moment;
      if (isBefore(known.latest, moment)) {
        known.previous = known.latest;
        known.latest = moment;
      } else if (isBefore(moment, known.latest) && !(known.previous && isBefore(moment, known.previous))) {
        known.previous = moment;
      }
    },
    lastBefore: (key, moment) =>
      nearest(key, moment, ({ earliest, previous, latest }) => {
        if (!isBefore(earliest, moment)) return undefined;
        return [latest, previous].find((time) => time && isBefore(time, moment)) ?? moment;
      }),
    firstAfter: (key, moment) =>
      nearest(key, moment, ({ earliest, previous, latest }) => {
        if (!isBefore(moment, latest)) return undefined;
        if (isBefore(moment, earliest)) return earliest;
        return previous && isBefore(moment, previous) ? moment : latest;
      }),
    entryCount: table.entryCount,
    save: () => table.save().map(([, sighting]) => sighting),
    restore: (saved) => saved.forEach(keep),
  };
}
