/** The units of a fixed length, by Elasticsearch's names for them. Each user takes those that its syntax has. */
export const nanosecondsIn = {
  nanos: 1,
  micros: 1e3,
  ms: 1e6,
  s: 1e9,
  m: 60e9,
  h: 3600e9,
  d: 86_400e9,
} as const;

/** Undefined if there is no such unit. */
export function millisecondsIn(unit: string): number | undefined {
  return Object.hasOwn(nanosecondsIn, unit) ? nanosecondsIn[unit as keyof typeof nanosecondsIn] / 1e6 : undefined;
}
