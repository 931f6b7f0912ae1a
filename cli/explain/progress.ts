import type { Run } from "../../runtime/state/runs.ts";
import { elapsed } from "../../runtime/time/instant.ts";
import type { Match } from "../../runtime/types.ts";
import { toJson } from "../output/json.ts";
import { counted } from "../output/messages.ts";
import type { ExplainedRule } from "./compile.ts";
import type { Step } from "./observe.ts";

interface KeyStory {
  keys: unknown[];
  /** By stage: the first event that fitted it. */
  seen: Map<number, unknown>;
  /** The partial match that got furthest, and why it went no further. */
  furthest?: { events: unknown[]; reason: string };
  /** The last event that fitted a missing stage. */
  blocker?: unknown;
}

/** Follows each join key through the steps, to tell how far it got. */
export class Progress {
  private readonly rule: ExplainedRule["rule"];
  private readonly nameOf: (event: unknown) => string;
  private readonly stories = new Map<string, KeyStory>();
  private readonly notes = { untimed: 0, keyless: 0 };
  private alive = new Map<Run, Run>();

  constructor(rule: ExplainedRule["rule"], nameOf: (event: unknown) => string) {
    this.rule = rule;
    this.nameOf = nameOf;
  }

  add({ event, time, stages, before, after }: Step): void {
    const { missing, until, maxspan, info } = this.rule;
    if (info.kind === "sequence" && !time) {
      if (stages.some(({ fits }) => fits)) this.notes.untimed++;
      return;
    }
    for (const [run, copy] of this.alive) {
      if (!before.has(run) && time && elapsed(run.first, time) > maxspan)
        this.stop(copy, `maxspan ran out before ${this.nameOf(event)}`);
    }
    stages.forEach(({ fits, keys }, stage) => {
      if (fits && keys.length === 0) this.notes.keyless++;
      for (const [id, values] of fits ? keys : []) {
        const story: KeyStory = this.stories.get(id) ?? { keys: values, seen: new Map() };
        this.stories.set(id, story);
        if (!story.seen.has(stage)) story.seen.set(stage, event);
        if (missing.some(([index]) => index === stage)) story.blocker = event;
      }
    });
    for (const [run, copy] of before) {
      if (after.has(run)) continue;
      const isStopped = until !== undefined && stages[until].fits && stages[until].keys.some(([id]) => id === run.id);
      // A run that was given up has no events any more, and one that is complete has all.
      this.stop(
        run.events.length > 0 ? run : copy,
        isStopped ? `${this.nameOf(event)} fitted until` : `${this.nameOf(event)} brought a newer partial match`,
      );
    }
    this.alive = after;
  }

  private stop({ id, events }: Run, reason: string): void {
    const story = this.stories.get(id);
    if (story && events.length >= (story.furthest?.events.length ?? 0)) story.furthest = { events, reason };
  }

  private outcomeOf({ seen, furthest, blocker }: KeyStory): string {
    const { steps, until, info } = this.rule;
    const names = (events: unknown[]): string => events.map(this.nameOf).join(", ");
    if (info.kind !== "sequence") {
      const absent = steps.filter((stage) => !seen.has(stage)).map((stage) => stage + 1);
      if (absent.length > 0) return `no event fitted stage ${absent.join(" or ")}`;
      return info.kind === "sample"
        ? "there were too few distinct events"
        : `${names([seen.get(until!)])} fitted until`;
    }
    const isBlocked =
      blocker !== undefined &&
      (furthest ? furthest.events.length === steps.length : steps.length === 1 && seen.has(steps[0]));
    if (isBlocked) return `all stages fitted, but so did a missing one, with ${this.nameOf(blocker)}`;
    if (!furthest && seen.has(steps[0]))
      return `${names([seen.get(steps[0])])} fitted stage ${steps[0] + 1}, and until too`;
    if (!furthest)
      return `never started: ${[...seen].map(([stage, event]) => `${this.nameOf(event)} fitted ${stage === until ? "until" : `stage ${stage + 1}`}`).join(", ")}, but none fitted stage ${steps[0] + 1}`;
    const { events, reason } = furthest;
    return `got ${events.length} of ${steps.length} events (${names(events)}) and waited for stage ${steps[events.length] + 1}, but ${reason}`;
  }

  /** A line for each key, those that matched first. */
  finish(matches: Match[]): { lines: string[]; notes: string[] } {
    for (const copy of this.alive.values()) this.stop(copy, "the events ended");
    const idOf = (keys: unknown[]): string => {
      const text = toJson(keys.map((key) => (key === null || typeof key === "object" ? key : `${key}`)));
      return this.rule.ignoresCase ? text.toLowerCase() : text;
    };
    const matchesByKey = new Map<string, Match[]>();
    for (const match of matches) {
      const id = idOf(match.keys);
      if (!matchesByKey.has(id)) matchesByKey.set(id, []);
      matchesByKey.get(id)!.push(match);
    }
    const rank = (story: KeyStory): number =>
      matchesByKey.has(idOf(story.keys)) ? 1e9 : (story.furthest?.events.length ?? 0);
    const lines = [...this.stories.values()]
      .sort((left, right) => rank(right) - rank(left))
      .map((story) => {
        const found = matchesByKey.get(idOf(story.keys));
        const first = found?.[0].events
          .filter((event) => event !== null)
          .map(this.nameOf)
          .join(", ");
        const outcome = found
          ? `matched ${found.length > 1 ? `${found.length} times, first ` : ""}with ${first}`
          : this.outcomeOf(story);
        return `${story.keys.length > 0 ? `key ${toJson(story.keys)}` : "no key"}: ${outcome}`;
      });
    const { untimed, keyless } = this.notes;
    const notes = [
      ...(untimed > 0 ? [`${counted(untimed, "event")} fitted a stage but had no readable timestamp`] : []),
      ...(keyless > 0 ? [`${counted(keyless, "event")} fitted a stage but lacked a join key`] : []),
    ];
    return { lines, notes };
  }
}
