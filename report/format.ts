export const figure = (count: number): string => count.toLocaleString("en");

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${figure(count)} ${count === 1 ? noun : plural}`;

/** In UTC, as an input of the type datetime-local takes it. Empty for no time. */
export function isoTime(ms: number | null): string {
  const date = new Date(ms ?? NaN);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, -1);
}

export const exactTime = (ms: number | null): string => isoTime(ms).replace("T", " ") || "no time";

export const shortTime = (ms: number | null): string => exactTime(ms).replace(/\.\d+$/, "");

const units: [name: string, ms: number][] = [
  ["days", 86_400_000],
  ["h", 3_600_000],
  ["min", 60_000],
  ["s", 1000],
];

export function duration(ms: number): string {
  const [name, size] = units.find(([, each]) => ms >= each * (each > 1000 ? 2 : 1)) ?? ["ms", 1];
  return `${Number((ms / size).toFixed(1))} ${name}`;
}
