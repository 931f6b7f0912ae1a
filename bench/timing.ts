import Benchmark from "benchmark";

/** Does the whole job once, and returns its number of matches, or null if it looks for none. */
export type Contender = () => number | null;

const rounds = 5;

/**
 * The seconds that each contender takes. They take turns, and each is given its quickest round, so that a busy
 * moment of the machine falls on none of them alone.
 */
export function race<Name extends string>(
  contenders: Record<Name, Contender>,
  secondsPerRound = 0.1,
): Record<Name, number> {
  const entries = Object.entries<Contender>(contenders);
  const counts = entries.map(([name, run]) => [name, run()] as const).filter(([, count]) => count !== null);
  if (new Set(counts.map(([, count]) => count)).size > 1) {
    throw new Error(
      `The contenders disagree on the number of matches: ${counts.map((entry) => entry.join(" ")).join(", ")}`,
    );
  }
  const best = new Map<string, number>();
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of entries) {
      const benchmark = new Benchmark(name, run, {
        minSamples: 1,
        minTime: secondsPerRound / 2,
        maxTime: secondsPerRound,
      });
      benchmark.run();
      if (benchmark.error) throw benchmark.error;
      best.set(name, Math.min(best.get(name) ?? Infinity, ...benchmark.stats.sample));
    }
  }
  return Object.fromEntries(best) as Record<Name, number>;
}
