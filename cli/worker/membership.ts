import type { Resources } from "./resources.ts";

/** Each worker's name, with the partitions that it will take. */
export type Members = Map<string, number[]>;

/** Announces this worker, and lists those who have done so within a lease's time. */
export async function exchangePresence(
  { members, manager, settings }: Resources,
  name: string,
  willing: number[],
): Promise<Members> {
  await members.put(name, JSON.stringify(willing));
  const prefix = `$KV.${settings.group}_members.`;
  const { state } = await manager.streams.info(`KV_${settings.group}_members`, { subjects_filter: `${prefix}>` });
  const entries = await Promise.all(
    Object.keys(state.subjects ?? {}).map((subject) => members.get(subject.slice(prefix.length))),
  );
  return new Map(entries.flatMap((entry) => (entry?.operation === "PUT" ? [[entry.key, entry.json<number[]>()]] : [])));
}

/** The partitions that fall to a worker. All work out the same; where views differ for a moment, the leases decide. */
export function shareOf(name: string, members: Members, partitions: number): number[] {
  const shares = new Map([...members.keys()].sort().map((member) => [member, [] as number[]]));
  const takersOf = (partition: number): string[] =>
    [...shares.keys()].filter((member) => members.get(member)!.includes(partition));
  const all = Array.from({ length: partitions }, (_, partition) => ({ partition, takers: takersOf(partition) }));
  for (const { partition, takers } of all.sort((left, right) => left.takers.length - right.takers.length)) {
    const [leastBusy] = takers.sort((left, right) => shares.get(left)!.length - shares.get(right)!.length);
    shares.get(leastBusy)?.push(partition);
  }
  return shares.get(name) ?? [];
}
