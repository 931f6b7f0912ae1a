import type { Clock, Moment } from "../stream/clock.ts";
import { windowQueue } from "../stream/schedule.ts";
import { suspectDoubt } from "../stream/sources.ts";
import { elapsed, type Instant } from "../time/instant.ts";
import { createJournal, type SavedJournal } from "./journal.ts";
import { passesCheck } from "./keys.ts";
import { createLostEvidence, type LostEvidence } from "./lost-evidence.ts";
import type { Host } from "./machine.ts";
import { adoptRun, createRuns, type Run } from "./runs.ts";
import { type SavedSequence, type Sequence, sequence, type SequenceMachine } from "./sequence.ts";
import { createSightings, type Sighting } from "./sightings.ts";
import { createWindows, type Window } from "./windows.ts";

export interface SequenceWithMissing extends Sequence {
  /** Each `![..]` stage with its gap, the number of steps before it, once for each of its runs. */
  missing: [stage: number, gap: number][];
  /** One of the keys is the field that names the source, so that no key is shared between sources. */
  keysHoldSource?: boolean;
}

/** @stable */
interface WatchedRun extends Run {
  /** Of each event. Format 1 did not keep them. */
  moments?: Moment[] | undefined;
  /** The latest event before the run that fits a leading `![..]`. */
  lead?: Instant | undefined;
  /** The earliest event since the run's last that fits the `![..]` after it. */
  blockedAt?: Instant | undefined;
  /** Known to fail, but it still holds its slot: the positive stages match first. */
  doomed?: boolean;
  /** Evidence against it may have been evicted. */
  hasLostEvidence?: boolean;
  /** The side clock of an event that came so late that its evidence may have been freed, or that may be wrongly dated. */
  unsureClock?: Clock;
}

/** @stable */
interface SavedEvidence {
  windows: Window<WatchedRun>[];
  sightings: Sighting[][];
  /** By gap. */
  journals?: (SavedJournal | undefined)[];
  lost: ReturnType<LostEvidence["save"]>;
  hasForgotten: boolean;
  hurriedUntil: number;
}

/** The limit of a window that no trailing evidence can cancel. */
const noLimit: Instant = { ms: -Number.MAX_VALUE, ns: 0 };

/** A sequence with `![..]` stages. */
export function sequenceWithMissing(host: Host, plan: SequenceWithMissing): SequenceMachine {
  const { stages, steps, missing, maxspan } = plan;
  const { timeline } = host;
  const gapOfStage = stages.map((_, stage) => missing.find(([absent]) => absent === stage)?.[1]);
  const gaps = [...new Set(missing.map(([, gap]) => gap))];
  const hasLeading = gaps.includes(0);
  const hasTrailing = gaps.includes(steps.length);
  const hasLaterGap = gaps.some((gap) => gap > 0);
  /** For each place among a match's events: its step, or -1 for a `![..]`. */
  const stepsOfMatch = [...steps.keys()];
  missing.forEach(([, gap], earlier) => stepsOfMatch.splice(gap + earlier, 0, -1));
  const runs = createRuns(host, maxspan);
  const windows = createWindows(host, maxspan, release);
  const lost = createLostEvidence(maxspan);
  /** Evidence that only a late event could need has been evicted or passed over. */
  let hasForgotten = false;
  /** In epoch milliseconds: the latest of it that was applied early, so that events in good time could need it too. */
  let hurriedUntil = -Infinity;
  const sightingsOfGap = Array.from({ length: steps.length + 1 }, (_, gap) =>
    gaps.includes(gap) ? createSightings(host, maxspan, gap === 0 ? loseLead : forget) : undefined,
  );
  const [leads] = sightingsOfGap;
  const journalOfGap = sightingsOfGap.map((seen, gap) =>
    seen && gap > 0 ? createJournal(host, maxspan, seen) : undefined,
  );

  function loseLead({ key, latest }: Sighting): void {
    lost.add(key, latest);
    host.evict();
  }

  function forget(sighting?: Sighting): void {
    hasForgotten = true;
    if (sighting?.latest.isHurried) hurriedUntil = Math.max(hurriedUntil, sighting.latest.ms);
  }

  function release(run: WatchedRun): void {
    // A side clock that has been followed since was a clock set back, before which no evidence can lie.
    if (run.unsureClock && run.unsureClock.doubt > 0) return;
    if (run.hasLostEvidence) return host.evict();
    const events = stepsOfMatch.map((step) => (step < 0 ? null : run.events[step]));
    host.emit(host.matchOf(run.keys, events));
  }

  const endOfSpan = ({ ms, ns }: Instant): Instant => ({ ms: ms + maxspan, ns });

  const hasPassed = (clock: Clock, time: Instant): boolean =>
    Math.max(elapsed(time, clock), timeline.settings.timing.floor - time.ms) > host.lateness;

  function complete(run: WatchedRun): void {
    const { first, last, lead, blockedAt, moments = [first, last] } = run;
    const start = hasLeading ? lead : first;
    const limit = hasTrailing && start ? endOfSpan(start) : noLimit;
    const isBlocked = hasTrailing
      ? blockedAt && elapsed(blockedAt, limit) >= 0
      : lead && elapsed(lead, last) <= maxspan;
    if (run.doomed || isBlocked) return;
    // Each source of the match may still send evidence, and only its own clock can rule that out.
    const end = hasTrailing ? endOfSpan(first) : last;
    const isUnsettled = !!last.isHurried || (!!run.unsureClock && run.unsureClock.doubt > 0);
    const timers = hasTrailing || isUnsettled ? [timeline.timerAfter(end, 0, last.clock, windowQueue)] : [];
    for (const { clock } of hasLaterGap ? moments : []) {
      const isCovered =
        clock.source === last.clock.source || timers.some((timer) => timer.clock.source === clock.source);
      if (!isCovered && !hasPassed(clock, end)) timers.push(timeline.timerAfter(end, 0, clock, windowQueue));
    }
    if (timers.length > 0) windows.add({ run, limit, timers });
    else release(run);
  }

  function extending(run: WatchedRun, moment: Moment): void {
    const step = run.events.length;
    if (step === 0 && leads) {
      run.lead = leads.lastBefore(run.id, moment);
      run.hasLostEvidence = !run.lead && lost.mayPrecede(run.id, moment);
    }
    if (moment.ms < hurriedUntil) run.hasLostEvidence = true;
    if (run.blockedAt && elapsed(run.blockedAt, moment) > 0) run.doomed = true;
    run.blockedAt = journalOfGap[step + 1]?.firstAfter(run.id, moment);
    run.moments = step === 0 ? [moment] : run.moments?.concat(moment);
    const mayLackEvidence = moment.lateBy > (hasLeading || hasForgotten ? 0 : maxspan);
    if (mayLackEvidence || moment.clock.doubt === suspectDoubt) run.unsureClock = moment.clock;
  }

  /** Does evidence that has come out of order lie in a gap that the run has already passed? */
  function liesInPassedGap({ moments = [] }: WatchedRun, gap: number, moment: Moment): boolean {
    if (gap >= moments.length || elapsed(moment, moments[gap]!) <= 0) return false;
    return gap > 0 ? elapsed(moments[gap - 1]!, moment) > 0 : elapsed(moment, moments[moments.length - 1]!) <= maxspan;
  }

  function see(key: string, stage: number, gap: number, moment: Moment): void {
    const counts = (run?: Run): boolean => passesCheck(host, stages[stage]!, run);
    if (gap === 0 && !counts()) return;
    (journalOfGap[gap] ?? leads!).add(key, moment);
    if (gap === steps.length) return windows.cancelTrailing(key, moment, counts);
    windows.cancelEarlier(key, moment, (run) => liesInPassedGap(run, gap, moment) && counts(run));
    for (const run of runs.slotsOf(key) as (WatchedRun | null)[]) {
      if (!run) continue;
      if (gap === 0) {
        if (elapsed(moment, run.first) > 0 && !(run.lead && elapsed(moment, run.lead) > 0)) run.lead = moment;
      } else if (run.events.length > gap) {
        run.doomed ||= liesInPassedGap(run, gap, moment) && counts(run);
      } else if (run.events.length === gap && elapsed(run.last, moment) > 0 && counts(run)) {
        if (!run.blockedAt || elapsed(moment, run.blockedAt) > 0) run.blockedAt = moment;
      }
    }
  }

  /** Format 1 kept everything as runs: leading evidence in the slots past the last step, and windows in no slot. */
  function restoreFormat1(saved: WatchedRun[]): void {
    for (const run of saved) {
      run.id = plan.rename?.(run.id) ?? run.id;
      if (run.slot >= steps.length) {
        leads!.add(run.id, timeline.adopt(undefined, run.first));
      } else if (run.slot >= 0) {
        runs.restore(run);
      } else {
        adoptRun(host, run);
        complete(run);
      }
    }
  }

  /** Only a late event of the same source can then need this evidence, and that is known to be late. */
  const mayPassOver = (stage: number): boolean =>
    !!plan.keysHoldSource && stage > steps[0]! && runs.entryCount() + windows.entryCount() === 0;

  const positive = sequence(host, { hooks: { runs, extending, complete }, ...plan });

  return {
    ...positive,
    ignoresUntil: (stage) =>
      gapOfStage[stage] === undefined || (hasForgotten && mayPassOver(stage)) ? positive.ignoresUntil!(stage) : 0,
    take(visit, moment) {
      if (!moment) return;
      for (const stage of visit.stages) {
        const gap = gapOfStage[stage];
        if (gap === undefined) continue;
        see(visit.key, stage, gap, moment);
        // Evidence comes too often to be noted, so from here on it may be passed over.
        if (!visit.isNoted && mayPassOver(stage)) forget();
      }
      positive.take(visit, moment);
    },
    end() {
      positive.end();
      lost.restore([]);
      for (const journal of journalOfGap) journal?.restore();
      hasForgotten = false;
      hurriedUntil = -Infinity;
    },
    entryCount: () => runs.entryCount() + windows.entryCount() + (leads?.entryCount() ?? 0),
    save() {
      const sightings = gaps.map((gap) => sightingsOfGap[gap]!.save());
      const evidence: SavedEvidence = {
        windows: windows.save(),
        sightings,
        journals: journalOfGap.map((journal) => journal?.save()),
        lost: lost.save(),
        hasForgotten,
        hurriedUntil,
      };
      return [...(positive.save() as SavedSequence), evidence];
    },
    restore(saved: [...Required<SavedSequence>, SavedEvidence?]) {
      const [, savedRuns, , evidence] = saved;
      if (!evidence) return restoreFormat1(savedRuns);
      positive.restore(saved as never);
      lost.restore(evidence.lost);
      hasForgotten = evidence.hasForgotten;
      hurriedUntil = evidence.hurriedUntil;
      evidence.windows.forEach(windows.add);
      gaps.forEach((gap, index) => sightingsOfGap[gap]!.restore(evidence.sightings[index]!));
      journalOfGap.forEach((journal, gap) => journal?.restore(evidence.journals?.[gap]));
    },
  };
}
