import { type HeapItem, heapPush, heapRemove } from "../collections/heap.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import { agendaKey, type Clock, type Ordered, silenceOf, type StreamSettings } from "./clock.ts";

/** Events that wait to be put in order. */
export const heldQueue = 0;
/** The ends of `![..]` windows. */
export const windowQueue = 1;
/** The ends of partial matches, which a silence brings on only once it has lasted `maxSilence`. */
export const expiryQueue = 2;

/** What a snapshot needs of an appointment. @stable */
interface SavedAppointment extends Ordered {
  clock: Clock;
  queue: number;
}

/** Something to do once a clock has passed its time by `maxLateness`. */
export interface Appointment extends SavedAppointment, HeapItem {
  /** Is given the appointment, so that many can share one function. Must take it off the schedule. */
  keep(appointment: Appointment): void;
  /** The event, partial match or window that waits for it. */
  about: unknown;
}

/** Whatever waits has this one shape, which keeps the comparison of times fast. */
export function createAppointment({ ms, ns, tiebreaker, rank }: Ordered, clock: Clock, queue: number): Appointment {
  return { ms, ns, tiebreaker, rank, heapPlace: -1, clock, queue, keep: null as never, about: null };
}

/** The appointments of one clock. It has a turn among the others by the time of its first appointment. */
interface Agenda extends HeapItem {
  queues: Appointment[][];
  opening: Appointment;
  alarm: Alarm;
  /** It is among those whose turns are out of date. */
  isChanged: boolean;
}

/** Its turn at the real time when its silence makes an appointment due. */
interface Alarm extends HeapItem {
  ringsAt: number;
  agenda: Agenda;
}

export interface Schedule {
  book(appointment: Appointment, keep: Appointment["keep"], about: unknown): void;
  cancel(appointment: Appointment): void;
  /** The clock's appointments in one queue, the earliest first and the others in no order. */
  queueOf(clock: Clock, queue: number): Appointment[];
  /** The clocks that have appointments. */
  awaitedClocks(): Clock[];
  /** Keeps the clock's appointments that are due, in order. */
  keepDue(clock: Clock): void;
  /** Keeps the appointments of all clocks, in order, as if they had reached this time. */
  keepUpTo(time: Instant): void;
  /** Keeps the appointments that real time has made due. */
  keepAfterSilence(): void;
}

export function createSchedule(settings: StreamSettings): Schedule {
  const { timing, compare, compareTies, lateness, patience } = settings;
  const turns: Agenda[] = [];
  const alarms: Alarm[] = [];
  /** The agendas whose turns are out of date. Turns are needed far less often than agendas change. */
  const changed = new Set<Agenda>();
  const byOpening = (left: Agenda, right: Agenda): number => compare(left.opening, right.opening);
  const byRinging = (left: Alarm, right: Alarm): number =>
    left.ringsAt - right.ringsAt || byOpening(left.agenda, right.agenda);

  function isDue({ queue }: Appointment, waited: number): boolean {
    // An event of the same time with a lower tiebreaker can still come while the wait is just up.
    const isSafeAtLimit = !(compareTies && lateness > 0) && queue === heldQueue;
    return waited > lateness || waited === Infinity || (waited === lateness && isSafeAtLimit);
  }

  function isDueByItsClock(appointment: Appointment): boolean {
    const { clock, queue } = appointment;
    const silence = silenceOf(timing, clock);
    // A side clock closes windows only once it has been followed.
    if (queue === windowQueue && clock.doubt > 0 && silence === 0) return false;
    const mayBeSlow = queue === expiryQueue && silence < patience;
    return isDue(appointment, (mayBeSlow ? 0 : silence) + elapsed(appointment, clock));
  }

  function firstOf({ queues }: Agenda, isWanted?: (appointment: Appointment) => boolean): Appointment | undefined {
    let first: Appointment | undefined;
    for (let queue = heldQueue; queue <= expiryQueue; queue++) {
      const head = queues[queue]![0];
      if (head && (!isWanted || isWanted(head)) && (!first || compare(head, first) < 0)) first = head;
    }
    return first;
  }

  function markChanged(agenda: Agenda): void {
    if (!agenda.isChanged) changed.add(agenda);
    agenda.isChanged = true;
  }

  function keepDue(clock: Clock): void {
    const agenda = clock[agendaKey] as Agenda | null;
    if (!agenda) return;
    markChanged(agenda);
    for (let due; (due = firstOf(agenda, isDueByItsClock));) due.keep(due);
  }

  function dropTurns(agenda: Agenda): void {
    changed.delete(agenda);
    agenda.isChanged = false;
    heapRemove(turns, agenda, byOpening);
    heapRemove(alarms, agenda.alarm, byRinging);
  }

  function updateTurns(): void {
    for (const agenda of changed) {
      dropTurns(agenda);
      agenda.opening = firstOf(agenda)!;
      const { clock } = agenda.opening;
      const silences = agenda.queues.map(([first], queue) =>
        first ? Math.max(elapsed(clock, first) + lateness, queue === expiryQueue ? patience : 0) : Infinity,
      );
      agenda.alarm.ringsAt = Math.min(clock.tick.end, timing.realTime) - clock.moved + Math.min(...silences);
      heapPush(turns, agenda, byOpening);
      heapPush(alarms, agenda.alarm, byRinging);
    }
  }

  return {
    book(appointment, keep, about) {
      appointment.keep = keep;
      appointment.about = about;
      let agenda = appointment.clock[agendaKey] as Agenda | null;
      if (!agenda) {
        agenda = appointment.clock[agendaKey] = { queues: [[], [], []] } as unknown as Agenda;
        agenda.alarm = { agenda } as Alarm;
      }
      heapPush(agenda.queues[appointment.queue]!, appointment, compare);
      markChanged(agenda);
    },
    cancel(appointment) {
      if (appointment.heapPlace < 0) return;
      const agenda = appointment.clock[agendaKey] as Agenda;
      heapRemove(agenda.queues[appointment.queue]!, appointment, compare);
      if (firstOf(agenda)) return markChanged(agenda);
      appointment.clock[agendaKey] = null;
      dropTurns(agenda);
    },
    queueOf: (clock, queue) => (clock[agendaKey] as Agenda | null)?.queues[queue] ?? [],
    awaitedClocks() {
      updateTurns();
      return turns.map(({ opening }) => opening.clock);
    },
    keepDue,
    keepUpTo(time) {
      for (updateTurns(); turns.length > 0; updateTurns()) {
        const { opening } = turns[0]!;
        if (!isDue(opening, elapsed(opening, time))) return;
        opening.keep(opening);
      }
    },
    keepAfterSilence() {
      updateTurns();
      while (alarms.length > 0 && alarms[0]!.ringsAt <= timing.realTime) {
        const { agenda } = alarms[0]!;
        dropTurns(agenda);
        keepDue(agenda.opening.clock);
      }
    },
  };
}
