import { counted } from "../output/messages.ts";
import type { Members } from "./membership.ts";
import type { Metrics } from "./metrics.ts";
import { log, type Resources } from "./resources.ts";

/** A longer list of subjects is too much to ask the server for again and again. */
const mostSubjectsListed = 10_000;
const mostNamesLogged = 20;

function listOf(names: (string | number)[]): string {
  const rest = names.length - mostNamesLogged;
  return `${names.slice(0, mostNamesLogged).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

/** Reports the events that no worker of the group will read. */
export class Coverage {
  private readonly resources: Resources;
  private readonly metrics: Metrics;
  private unownedSince = new Map<number, number>();
  private reportedUnowned = "";
  private reportedStrays = "";
  private nextStrayCheck = 0;

  constructor(resources: Resources, metrics: Metrics) {
    this.resources = resources;
    this.metrics = metrics;
  }

  /** The log waits for a lease's time, since workers do not all start at once. */
  checkOwners(members: Members): void {
    const { partitions, lease } = this.resources.settings;
    const now = performance.now();
    const wanted = new Set([...members.values()].flat());
    const unowned = [...Array(partitions).keys()].filter((partition) => !wanted.has(partition));
    this.metrics.unownedPartitions.set(unowned.length);
    this.unownedSince = new Map(unowned.map((partition) => [partition, this.unownedSince.get(partition) ?? now]));
    const overdue = listOf(unowned.filter((partition) => now - this.unownedSince.get(partition)! >= lease));
    if (overdue === this.reportedUnowned) return;
    if (overdue) log(`warning: partitions with no worker: ${overdue}. Their events wait until --only allows them`);
    else log("The partitions that had no worker have one now");
    this.reportedUnowned = overdue;
  }

  async checkStrays(): Promise<void> {
    const { partitions, lease } = this.resources.settings;
    if (performance.now() < this.nextStrayCheck) return;
    this.nextStrayCheck = performance.now() + lease;
    const strays = await this.countStrays();
    const total = [...strays.values()].reduce((sum, count) => sum + count, 0);
    this.metrics.strayMessages.set(total);
    const names = listOf([...strays.keys()].sort());
    if (names && names !== this.reportedStrays)
      log(`warning: no worker reads ${counted(total, "message")} outside --partitions ${partitions}, in ${names}`);
    this.reportedStrays = names;
  }

  /** By subject, up to the token that should name a partition. */
  private async countStrays(): Promise<Map<string, number>> {
    const { manager, settings } = this.resources;
    const { stream, subject: prefix, partitions } = settings;
    const { num_subjects = 0 } = (await manager.streams.info(stream)).state;
    // With so many hosts, a mapping that has grown is sure to fill the first partition past the last.
    const subjects_filter = num_subjects > mostSubjectsListed ? `${prefix}.${partitions}.>` : `${prefix}.>`;
    const { subjects = {} } = (await manager.streams.info(stream, { subjects_filter })).state;
    const strays = new Map<string, number>();
    for (const [subject, count] of Object.entries(subjects)) {
      const [token, ...rest] = subject.slice(prefix.length + 1).split(".");
      const isRead = /^(?:0|[1-9]\d*)$/.test(token) && Number(token) < partitions && rest.length > 0;
      const name = `${prefix}.${token}`;
      if (!isRead) strays.set(name, (strays.get(name) ?? 0) + count);
    }
    return strays;
  }
}
