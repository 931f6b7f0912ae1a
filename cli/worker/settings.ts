import { descriptionOf } from "../../runtime/search/order.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { UsageError } from "../failure.ts";
import type { DetectorFlags } from "../flags.ts";

export interface WorkerSettings extends DetectorFlags {
  stream: string;
  /** Partition n is `<subject>.<n>.>`. */
  subject: string;
  partitions: number;
  only?: number[];
  partitionField: string;
  /** Workers of one group share the partitions. It names their buckets and streams. */
  group: string;
  matchSubject: string;
  deadLetterSubject: string;
  /** These are in milliseconds. */
  lease: number;
  checkpointInterval: number;
  duplicateWindow: number;
  quietAfter: number;
  logInterval: number;
  metricsPort?: number;
  metricsHost?: string;
}

export const subjectOf = ({ subject }: WorkerSettings, partition: number): string => `${subject}.${partition}.>`;

/** Refuses a pack whose results would change if its events were divided. */
export function checkPartitionable(module: GeneratedModule, { partitions, partitionField }: WorkerSettings): void {
  if (partitions === 1 || module.matches) return;
  const { implicitJoinKey, unpartitioned = [] } = descriptionOf(module);
  if (unpartitioned.length > 0) {
    throw new UsageError(
      `The rule ${module.rules[unpartitioned[0]].id} has a pipe that needs all its results in one place, so it cannot run on ${partitions} partitions`,
    );
  }
  if (implicitJoinKey?.join(".") === partitionField) return;
  const built = implicitJoinKey
    ? `keeps it by ${implicitJoinKey.join(".")}`
    : "could join events of different partitions";
  throw new UsageError(
    `This pack keeps state and ${built}, but events are partitioned by ${partitionField}. Build it with --implicit-join-key-field ${partitionField}, or run it on one partition`,
  );
}
