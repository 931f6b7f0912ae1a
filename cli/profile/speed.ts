import Benchmark from "benchmark";
import type { GeneratedModule } from "../../runtime/types.ts";

function secondsFor(work: () => void): number {
  const benchmark = new Benchmark(work, { minSamples: 3, maxTime: 0.5 });
  benchmark.run();
  if (benchmark.error) throw benchmark.error;
  return Math.min(...benchmark.stats.sample);
}

/** Events a second, for a new detector that is given what `toEvent` makes of each input. */
export function rateOf<T>(module: GeneratedModule, inputs: T[], toEvent: (input: T) => unknown): number {
  const seconds = secondsFor(() => {
    const detector = module.createDetector({ onMatch() {} });
    for (const input of inputs) detector.push(toEvent(input));
    detector.end();
  });
  return Math.round(inputs.length / seconds);
}

/** Microseconds for one push, the reading of the clock included. */
export function latenciesOf(
  module: GeneratedModule,
  events: unknown[],
): Record<"p50" | "p90" | "p99" | "p999" | "max", number> {
  const detector = module.createDetector({ onMatch() {} });
  const times = Float64Array.from(events, (event) => {
    const start = performance.now();
    detector.push(event);
    return (performance.now() - start) * 1000;
  }).sort();
  const at = (share: number): number => Number(times[Math.ceil(share * times.length) - 1].toFixed(2));
  return { p50: at(0.5), p90: at(0.9), p99: at(0.99), p999: at(0.999), max: at(1) };
}
