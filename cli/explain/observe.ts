import { foldedIdentityOf } from "../../runtime/keys/identity.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import { absentKey, type JoinKey, joinKeys } from "../../runtime/state/keys.ts";
import type { Context, Host, Machine } from "../../runtime/state/machine.ts";
import type { Run } from "../../runtime/state/runs.ts";
import type { Instant } from "../../runtime/time/instant.ts";
import type { Match } from "../../runtime/types.ts";
import { attempt } from "../../runtime/values/reader.ts";
import type { ExplainedRule } from "./compile.ts";

export interface StageView {
  fits: boolean;
  /** What the outline's places refer to. */
  values: unknown[];
  keys: JoinKey[];
}

/** What one event did. */
export interface Step {
  event: unknown;
  time: Instant | null;
  stages: StageView[];
  /** Copies of the partial matches, by their live selves. */
  before: Map<Run, Run>;
  after: Map<Run, Run>;
}

/** A stage that no rule has, and that every event fits. */
const everyEvent = Number.MAX_SAFE_INTEGER;

/** Runs the compiled rule over the events, in order of time, and watches its state around each of them. */
export function observe(
  { module, rule, outlines }: ExplainedRule,
  events: unknown[],
  onStep: (step: Step) => void,
): Match[] {
  const { program, probes } = descriptionOf(module);
  const { stages, steps, missing, lineage, ignoresCase, info } = rule;

  function runsOf(machine: Machine): Map<Run, Run> {
    if (info.kind !== "sequence") return new Map();
    const saved = machine.save() as unknown[];
    const [, runs, , evidence] = (lineage ? saved[0] : saved) as [
      unknown,
      Run[],
      unknown,
      { windows: { run: Run }[] }?,
    ];
    const waiting = evidence?.windows.map(({ run }) => run) ?? [];
    return new Map([...runs, ...waiting].map((run) => [run, { ...run }]));
  }

  function viewOf(host: Host, stage: number, before: Run[]): StageView {
    const probe = (which: number, context: Context): unknown[] =>
      attempt(probes![stage * 2 + which], host.reader, context) ?? [];
    const nothing = { events: [], keys: [] };
    const keyValues = probe(1, nothing).map(
      (value, at) => value ?? (stages[stage].keys[at].isOptional ? absentKey : null),
    );
    const keys = joinKeys(
      host,
      {
        stages: [{ readKeys: () => keyValues }],
        hasOptionalKeys: true,
        identify: ignoresCase ? foldedIdentityOf : undefined,
      },
      0,
    );
    const slot = (missing.find(([index]) => index === stage)?.[1] ?? steps.indexOf(stage)) - 1;
    const waiting = before.filter((run) => keys.some(([id]) => id === run.id));
    const values = probe(0, waiting.find((run) => run.slot === slot) ?? waiting[0] ?? nothing);
    return { fits: outlines[stage].every(({ holds }) => values[holds] === true), values, keys };
  }

  const [, , start] = program!.stateful[0];
  program!.units.push([() => true, 0, everyEvent]);
  program!.stateful[0][2] = (host) => {
    const machine = start(host);
    return {
      ...machine,
      ignoresUntil: undefined,
      // One lane for all keys, so that each event is one step.
      visitsOf: (fits) => [{ key: "", stages: fits.slice(0, -1), keyValues: [] }],
      take({ stages: fits }, time) {
        const before = runsOf(machine);
        for (const visit of fits.length > 0 ? machine.visitsOf(fits, "") : []) machine.take(visit, time);
        const views = stages.map((_, stage) => viewOf(host, stage, [...before.values()]));
        onStep({ event: host.reader.event, time, stages: views, before, after: runsOf(machine) });
      },
    };
  };
  const matches: Match[] = [];
  const detector = module.createDetector({
    maxKeys: Infinity,
    maxLateness: Infinity,
    onMatch: (match) => matches.push(match),
  });
  events.forEach(detector.push);
  detector.end();
  return matches;
}
