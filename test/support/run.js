import { scaled } from "./length.js";

export { loadWith } from "../../dist/bench/switches.js";

export const startOfTime = Date.UTC(2026, 0, 1);

/** Gives events an `id` from 1, and a time: `t` seconds from the start, or else one second each. */
export function numbered(events) {
  return events.map((event, index) => ({
    id: index + 1,
    "@timestamp": startOfTime + (event.t ?? index) * 1000,
    ...event,
  }));
}

export const idsOf = (match) => match.events.map((event) => event && event.id);

export function detect(module, events, options = {}) {
  const matches = [];
  const detector = module.createDetector({ onMatch: (match) => matches.push(match), ...options });
  for (const event of events) detector.push(event);
  detector.end();
  return matches;
}

/** A detector, with the ids of what it has matched so far. */
export function watch(module, options = {}) {
  const found = [];
  return { found, detector: module.createDetector({ onMatch: (match) => found.push(idsOf(match)), ...options }) };
}

export async function diagnosticsOf(compiling) {
  const error = await compiling.then(
    () => new Error("It compiled"),
    (thrown) => thrown,
  );
  if (error.name !== "CompileError") throw error;
  return error.diagnostics;
}

/** Properties run from a fixed seed. Set SEED to try others. */
export const seeded = (numRuns) => ({ seed: Number(process.env.SEED ?? 20260304), numRuns });

/** For a property that compiles in each run, or is slow otherwise: only `npm run test:long` makes all the runs. */
export const seededUpTo = (fullCount) => seeded(scaled(fullCount));
