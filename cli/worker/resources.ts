import { type JetStreamClient, JetStreamApiError, type JetStreamManager, jetstreamManager } from "@nats-io/jetstream";
import { type KV, Kvm } from "@nats-io/kv";
import { InvalidArgumentError, millis, nanos, type NatsConnection } from "@nats-io/transport-node";
import { printable } from "../../compiler/diagnostics/index.ts";
import { reasonOf } from "../../files/index.ts";
import { Failure, UsageError } from "../failure.ts";
import { subjectOf, type WorkerSettings } from "./settings.ts";

/** What a group keeps in JetStream, and the ways to it. */
export interface Resources {
  settings: WorkerSettings;
  connection: NatsConnection;
  client: JetStreamClient;
  manager: JetStreamManager;
  leases: KV;
  members: KV;
  checkpointStream: string;
  /** The most that a message's body may hold, with room left for headers. */
  maxBodyBytes: number;
}

const requestTimeoutMs = 3000;
const roomForHeaders = 1024;

export const log = (message: string): void =>
  void process.stderr.write(`${new Date().toISOString()} ${printable(message)}\n`);

const hasCode = (error: unknown, ...codes: number[]): boolean =>
  error instanceof JetStreamApiError && codes.includes(error.code);

/** "Wrong last sequence": someone else has written the key. */
export const isConflict = (error: unknown): boolean => hasCode(error, 10071, 10164);

/** Over the stream's `max_msg_size`, or over a `max_payload` that has shrunk, which the client checks itself. */
export const isTooLarge = (error: unknown): boolean =>
  hasCode(error, 10054, 10097) || (error instanceof InvalidArgumentError && error.message.includes("max_payload"));

/** A stream cannot be unsealed. */
export const isSealed = (error: unknown): boolean => hasCode(error, 10109);

async function streamCapturing(manager: JetStreamManager, subject: string): Promise<string | undefined> {
  return (await manager.streams.names(subject).next())[0];
}

/** The stream that holds an output subject, made if there is none. Its duplicate window is what drops replayed matches. */
async function ensureOutput(
  manager: JetStreamManager,
  settings: WorkerSettings,
  subject: string,
  suffix: string,
  num_replicas: number,
): Promise<void> {
  const name = (await streamCapturing(manager, subject)) ?? `${settings.group}_${suffix}`;
  if (name === settings.stream) throw new UsageError(`${subject} would go into ${name}, among the events`);
  const { config } = await manager.streams.info(name).catch(() =>
    manager.streams.add({
      name,
      subjects: [subject],
      num_replicas,
      duplicate_window: nanos(settings.duplicateWindow),
    }),
  );
  if ((await streamCapturing(manager, subject)) !== name)
    throw new UsageError(`The stream ${name} exists, and does not hold ${subject}`);
  log(`Publishing to ${subject} in ${name}, which drops duplicates for ${millis(config.duplicate_window) / 1000} s`);
}

/** Workers that disagreed on these would miss events, or take each other's leases. */
async function agreeOnSettings(
  leases: KV,
  { stream, subject, partitions, partitionField, lease, group }: WorkerSettings,
): Promise<void> {
  const own = JSON.stringify({ stream, subject, partitions, partitionField, lease });
  await leases.create("settings", own).catch((error) => (isConflict(error) ? undefined : Promise.reject(error)));
  const agreed = (await leases.get("settings"))?.string();
  if (agreed !== own) throw new UsageError(`The group ${group} runs with ${agreed}. Use the same, or another --group`);
}

async function checkEventStream(manager: JetStreamManager, settings: WorkerSettings): Promise<number> {
  const { stream, partitions } = settings;
  if ((await streamCapturing(manager, subjectOf(settings, 0))) !== stream) {
    throw new Failure(
      `There is no stream ${stream} that holds ${subjectOf(settings, 0)}. docs/fleet.md shows how to make one`,
    );
  }
  if (await manager.streams.getMessage(stream, { last_by_subj: subjectOf(settings, partitions) })) {
    throw new UsageError(`${stream} has events in partition ${partitions}, so --partitions ${partitions} is too few`);
  }
  const { config } = await manager.streams.info(stream);
  if (config.retention !== "limits")
    throw new Failure(`${stream} must have the retention "limits", so that events can be read again after a crash`);
  if (config.max_msgs_per_subject > 0)
    log(`warning: ${stream} limits the messages of each subject. Not all that it drops unread can be noticed`);
  return config.num_replicas;
}

export async function openResources(connection: NatsConnection, settings: WorkerSettings): Promise<Resources> {
  const { group } = settings;
  try {
    const manager = await jetstreamManager(connection, { timeout: requestTimeoutMs });
    const client = manager.jetstream();
    const replicas = await checkEventStream(manager, settings);
    // A direct get may be answered by a replica that is behind.
    const bucket = { history: 1, replicas, allow_direct: false };
    const leases = await new Kvm(client).create(`${group}_leases`, bucket);
    await agreeOnSettings(leases, settings);
    const members = await new Kvm(client).create(`${group}_members`, { ...bucket, ttl: settings.lease });
    const checkpointStream = `${group}_checkpoints`;
    await manager.streams
      .info(checkpointStream)
      .catch(() =>
        manager.streams.add({ name: checkpointStream, subjects: [`${group}.checkpoints.*`], num_replicas: replicas }),
      );
    await ensureOutput(manager, settings, settings.matchSubject, "matches", replicas);
    await ensureOutput(manager, settings, settings.deadLetterSubject, "dead", replicas);
    return {
      settings,
      connection,
      client,
      manager,
      leases,
      members,
      checkpointStream,
      maxBodyBytes: connection.info!.max_payload - roomForHeaders,
    };
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`Cannot set up JetStream: ${reasonOf(error)}`);
  }
}
