import { evaluate } from "../../compiler/evaluate/index.ts";
import type { CompileOptions } from "../../compiler/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import type { CollectedRules, ReadOptions } from "../../files/index.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import { collectEvents } from "../collect-events.ts";
import { checkCollected, emit, loadChecked } from "../compile.ts";
import { toJson } from "../output/json.ts";
import { counted, note } from "../output/messages.ts";
import { createProgress } from "../output/progress.ts";
import { measureRules, type RuleCost } from "./rule-costs.ts";
import { latenciesOf, rateOf } from "./speed.ts";

export interface Profile {
  events: number;
  matches: number;
  eventsPerSecond: { withoutParsing: number; withParsing: number };
  latencyMicroseconds: ReturnType<typeof latenciesOf>;
  module: { minifiedBytes: number; loadMilliseconds: number };
  /** The costliest first. */
  rules: RuleCost[];
}

const leastTellingEvents = 1000;

export async function profile(
  rules: CollectedRules,
  options: CompileOptions,
  eventPaths: string[],
  maxEvents: number,
  reading: ReadOptions,
): Promise<Profile> {
  const checked = checkCollected(rules, resolveOptions(options));
  const { code } = await emit(checked, { format: "cjs", minify: true });
  const progress = createProgress("Measuring", 6);
  let stepsDone = 0;
  function step<T>(result: T): T {
    progress.update(++stepsDone);
    return result;
  }
  const start = performance.now();
  const module = evaluate(code);
  module.createDetector({ onMatch() {} });
  const loadMilliseconds = Number((performance.now() - start).toFixed(1));

  const events = await collectEvents(eventPaths, descriptionOf(module), maxEvents, reading);
  if (events.length < leastTellingEvents)
    note(`${counted(events.length, "event")} give only a rough idea; use ${leastTellingEvents} or more`);
  // The first measurement only warms the code up.
  step(rateOf(module, events, (event) => event));
  const withoutParsing = step(rateOf(module, events, (event) => event));
  const withParsing = step(
    rateOf(
      module,
      events.map((event) => toJson(event)),
      JSON.parse,
    ),
  );
  const latencyMicroseconds = step(latenciesOf(module, events));
  const exposed = step(await loadChecked(checked, {}));
  const costs = measureRules(exposed, events);
  progress.clear();
  return {
    events: events.length,
    matches: costs.reduce((sum, { matches }) => sum + matches, 0),
    eventsPerSecond: { withoutParsing, withParsing },
    latencyMicroseconds,
    module: { minifiedBytes: code.length, loadMilliseconds },
    rules: costs.map((cost) => ({ ...cost, milliseconds: Number(cost.milliseconds.toFixed(3)) })),
  };
}
