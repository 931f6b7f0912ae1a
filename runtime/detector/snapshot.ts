import type { DetectorOptions, DetectorStats } from "../types.ts";

/** The body of a snapshot. docs/embedding.md describes the format; what it holds must keep opening. */
export type SnapshotBody = [stats: DetectorStats, rules: [id: string, fingerprint: string][], graph?: unknown[]];

const snapshotFormat = 2;

/** FNV-1a. It finds damage; it is no defence against someone who can write the state. */
function checksumOf(body: SnapshotBody): number {
  const text = JSON.stringify(body);
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x1000193);
  return hash;
}

export function sealSnapshot(body: SnapshotBody): string {
  return JSON.stringify({ format: snapshotFormat, checksum: checksumOf(body), body });
}

/** The state that a detector starts from. */
export function startingState({ onMatch, state }: DetectorOptions<never>): SnapshotBody {
  if (typeof onMatch !== "function") throw new TypeError("onMatch must be a function");
  if (state === undefined) return [{ events: 0, matches: 0, pending: 0, evicted: 0, late: 0, untimed: 0 }, []];
  let problem = "is damaged";
  try {
    const { format, checksum, body } = JSON.parse(state);
    if (format > snapshotFormat) problem = `has format ${format}, from a newer eqlc`;
    else if (format >= 1 && checksum === checksumOf(body)) return body;
  } catch {
    // Reported below, like any other damage.
  }
  throw new Error(`The snapshot ${problem}`);
}
