import { type HeapItem, heapPop, heapPush, heapRemove } from "../collections/heap.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import { type Clock, type Ordered, silenceOf, type Stream, type StreamSettings } from "./clock.ts";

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
  /** Must take the appointment off the schedule. Many share one, to spare a closure for each. */
  keep(this: Appointment): void;
  /** What `keep` is to act on, and for a timer the key that it is set for. */
  about: unknown;
  aboutKey: string;
}

const doNothing = (): void => {};

/** Whatever waits has this one shape, which keeps the comparison of times fast. */
export function createAppointment(
  { ms, ns }: Instant,
  tiebreaker: unknown,
  rank: number,
  clock: Clock,
  queue: number,
): Appointment {
  return { ms, ns, tiebreaker, rank, place: -1, clock, queue, keep: doNothing, about: undefined, aboutKey: "" };
}

interface Agenda {
  queues: Appointment[][];
  /** Its turn among the clocks: at the time of its first appointment. */
  byTime: Appointment;
  /** At the real time when its silence makes an appointment due. */
  bySilence: Appointment;
  isChanged: boolean;
  /** In epoch milliseconds. No appointment is earlier. */
  earliest: number;
}

export interface Schedule {
  add(appointment: Appointment): void;
  remove(appointment: Appointment): void;
  /** The clock's appointments in one queue, the earliest first and the others in no order. */
  queueOf(clock: Clock, queue: number): Appointment[];
  /** The clocks that have appointments. */
  clocks(): Iterable<Clock>;
  /** Keeps the clock's appointments that are due, in order. */
  keepDue(clock: Clock): void;
  /** Keeps the appointments of all clocks, in order, as if they had reached this time. */
  keepUpTo(time: Instant): void;
  /** Keeps the appointments that real time has made due. */
  keepAfterSilence(): void;
}

export function createSchedule(stream: Stream, settings: StreamSettings): Schedule {
  const { compare, hasTiebreaker, maxLateness, maxSilence } = settings;
  const agendas = new Map<Clock, Agenda>();
  const byTime: Appointment[] = [];
  const bySilence: Appointment[] = [];
  /** The agendas whose turns are out of date. Turns are needed far less often than agendas change. */
  const changed = new Set<Agenda>();

  function noteChange(agenda: Agenda): void {
    if (!agenda.isChanged) changed.add(agenda);
    agenda.isChanged = true;
  }

  function isDue({ queue }: Appointment, waited: number): boolean {
    // An event of the same time with a lower tiebreaker can still come while the wait is just up.
    const isSafeAtLimit = queue === heldQueue && !(hasTiebreaker && maxLateness > 0);
    return waited > maxLateness || waited === Infinity || (waited === maxLateness && isSafeAtLimit);
  }

  function firstOf({ queues }: Agenda, isWanted: (appointment: Appointment) => boolean): Appointment | undefined {
    let first: Appointment | undefined;
    for (const queue of queues) {
      if (queue.length > 0 && isWanted(queue[0]!) && (!first || compare(queue[0]!, first) < 0)) first = queue[0];
    }
    return first;
  }

  function isDueByItsClock(appointment: Appointment): boolean {
    const silence = silenceOf(stream, appointment.clock);
    // A side clock closes windows only once it has been followed.
    if (appointment.queue === windowQueue && appointment.clock.doubt > 0 && silence === 0) return false;
    const mayBeSlow = appointment.queue === expiryQueue && silence < maxSilence;
    return isDue(appointment, elapsed(appointment, appointment.clock) + (mayBeSlow ? 0 : silence));
  }

  function keepDue(clock: Clock): void {
    const agenda = agendas.get(clock);
    if (!agenda) return;
    noteChange(agenda);
    // Nearly always the case, and quicker to see than what is due.
    if (agenda.earliest + maxLateness - clock.ms > 1 + silenceOf(stream, clock)) return;
    for (let due = firstOf(agenda, isDueByItsClock); due; due = firstOf(agenda, isDueByItsClock)) due.keep();
    agenda.earliest = firstOf(agenda, () => true)?.ms ?? Infinity;
  }

  function updateTurns(): void {
    for (const agenda of changed) {
      const { clock } = agenda.byTime;
      const { ms, ns, tiebreaker, rank } = firstOf(agenda, () => true)!;
      const silences = agenda.queues.map(([first], queue) =>
        first ? Math.max(elapsed(clock, first) + maxLateness, queue === expiryQueue ? maxSilence : 0) : Infinity,
      );
      const realTime = Math.min(clock.tick.end, stream.realTime) - clock.moved + Math.min(...silences);
      dropTurns(agenda);
      heapPush(byTime, Object.assign(agenda.byTime, { ms, ns, tiebreaker, rank }), compare);
      heapPush(bySilence, Object.assign(agenda.bySilence, { ms: realTime, rank }), compare);
    }
  }

  function dropTurns(agenda: Agenda): void {
    changed.delete(agenda);
    agenda.isChanged = false;
    heapRemove(byTime, agenda.byTime, compare);
    heapRemove(bySilence, agenda.bySilence, compare);
  }

  return {
    add(appointment) {
      const { clock } = appointment;
      let agenda = agendas.get(clock);
      if (!agenda) {
        const turn = (): Appointment => createAppointment(clock, null, 0, clock, heldQueue);
        agenda = { queues: [[], [], []], byTime: turn(), bySilence: turn(), isChanged: false, earliest: Infinity };
        agendas.set(clock, agenda);
      }
      agenda.earliest = Math.min(agenda.earliest, appointment.ms);
      heapPush(agenda.queues[appointment.queue]!, appointment, compare);
      noteChange(agenda);
    },
    remove(appointment) {
      if (appointment.place < 0) return;
      const agenda = agendas.get(appointment.clock)!;
      heapRemove(agenda.queues[appointment.queue]!, appointment, compare);
      noteChange(agenda);
      if (agenda.queues.some((queue) => queue.length > 0)) return;
      agendas.delete(appointment.clock);
      dropTurns(agenda);
    },
    queueOf: (clock, queue) => agendas.get(clock)?.queues[queue] ?? [],
    clocks: () => agendas.keys(),
    keepDue,
    keepUpTo(time) {
      for (updateTurns(); byTime.length > 0; updateTurns()) {
        const first = firstOf(agendas.get(byTime[0]!.clock)!, () => true)!;
        if (!isDue(first, elapsed(first, time))) return;
        first.keep();
      }
    },
    keepAfterSilence() {
      updateTurns();
      while (bySilence.length > 0 && bySilence[0]!.ms <= stream.realTime) keepDue(heapPop(bySilence, compare).clock);
    },
  };
}
