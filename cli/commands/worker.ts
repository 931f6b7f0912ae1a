import { type Command, InvalidArgumentError, Option } from "commander";
import { Failure, UsageError } from "../failure.ts";
import { duration, examples, type RuleFlags, wholeNumber, withCompileFlags, withDetectorFlags } from "../flags.ts";
import { warn } from "../output/messages.ts";
import { loadRules } from "../rules.ts";
import type { ConnectionFlags } from "../worker/connect.ts";
import { warningsAbout } from "../worker/pack-warnings.ts";
import { checkPartitionable, type WorkerSettings } from "../worker/settings.ts";

type WorkerFlags = RuleFlags &
  ConnectionFlags &
  Omit<WorkerSettings, "matchSubject" | "deadLetterSubject"> &
  Partial<WorkerSettings>;

const maxPartitions = 1024;
const defaultLatenessMs = 5000;

async function importWorker(): Promise<typeof import("../worker/index.ts")> {
  try {
    return await import("../worker/index.ts");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new Failure(
      "The worker needs the NATS clients beside eqlc: npm install @nats-io/transport-node@3.4 @nats-io/jetstream@3.4 @nats-io/kv@3.4",
    );
  }
}

async function work(pack: string, flags: WorkerFlags): Promise<void> {
  const {
    group,
    only,
    partitions,
    lease,
    maxLateness = defaultLatenessMs,
    matchSubject = `${group}.matches`,
    deadLetterSubject = `${group}.dead`,
  } = flags;
  if (only?.some((partition) => partition >= partitions))
    throw new UsageError(`--only takes partitions from 0 to ${partitions - 1}`);
  if (lease < 1000) throw new UsageError("--lease must be at least 1s");
  if (flags.metricsHost !== undefined && flags.metricsPort === undefined)
    throw new UsageError("--metrics-host needs --metrics-port");
  const settings = { ...flags, maxLateness, matchSubject, deadLetterSubject };
  const { module } = await loadRules([pack], flags);
  checkPartitionable(module, settings);
  for (const warning of warningsAbout(module)) warn(warning);
  await (await importWorker()).runWorker(module, settings, flags);
}

function matching(syntax: RegExp, expected: string): (text: string) => string {
  return (text) => {
    if (!syntax.test(text)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return text;
  };
}

const name = matching(/^[\w-]{1,100}$/, "letters, digits, - and _");
const subject = matching(/^[^\s.*>]+(?:\.[^\s.*>]+)*$/, "a subject with no wildcard");
const address = matching(/^\S+$/, "an address or a host name");
const time = (flags: string, description: string, usual: string): Option =>
  new Option(flags, description).argParser(duration).default(duration(usual), usual);

export function addWorkerCommand(program: Command): void {
  const command = program
    .command("worker")
    .description("run a pack over partitions of a NATS JetStream stream, and publish its matches")
    .argument("<pack>", "a built module, or rules")
    .option("--stream <name>", "the stream of events", name, "EVENTS")
    .option("--subject <prefix>", "partition n is <prefix>.<n>.>", subject, "events")
    .option("--partitions <count>", "how many partitions the stream has", wholeNumber(1, maxPartitions), 1)
    .option("--only <list>", "the partitions that this worker may take, such as 0,1 (default: any)", (text) =>
      text.split(",").map(wholeNumber(0)),
    )
    .option("--partition-field <field>", "the field by which events were partitioned", "host.id")
    .option("--group <name>", "workers of one group share the partitions and their checkpoints", name, "eqlc")
    .option("--match-subject <subject>", "where matches go (default: <group>.matches)", subject)
    .option("--dead-letter-subject <subject>", "where malformed messages go (default: <group>.dead)", subject)
    .addOption(time("--lease <time>", "how long a silent worker keeps its partitions", "15s"))
    .addOption(time("--checkpoint-interval <time>", "how often to save each partition", "5s"))
    .addOption(
      time("--duplicate-window <time>", "how long a match stream that the worker makes drops duplicates", "1h"),
    )
    .addOption(time("--quiet-after <time>", "how long a host must be quiet before its time moves by itself", "5s"))
    .addOption(time("--log-interval <time>", "how often to log throughput, lag and stats", "10s"))
    .option(
      "--metrics-port <port>",
      "serve Prometheus metrics at /metrics; 0 takes any free port",
      wholeNumber(0, 65_535),
    )
    .option("--metrics-host <address>", "where to serve them (default: 127.0.0.1)", address)
    .addOption(
      new Option("-s, --server <urls>", "NATS servers, with commas between them")
        .env("NATS_URL")
        .default("nats://127.0.0.1:4222"),
    )
    .addOption(new Option("--user <name>", "a user name, or a token").env("NATS_USER"))
    .addOption(new Option("--password <password>", "the user's password").env("NATS_PASSWORD"))
    .addOption(new Option("--token <token>", "a token").env("NATS_TOKEN"))
    .addOption(new Option("--creds <file>", "a credentials file").env("NATS_CREDS"))
    .addOption(new Option("--nkey <file>", "an NKey seed").env("NATS_NKEY"))
    .addOption(new Option("--tlscert <file>", "a client certificate").env("NATS_CERT"))
    .addOption(new Option("--tlskey <file>", "its private key").env("NATS_KEY"))
    .addOption(new Option("--tlsca <file>", "the certificate authority to trust").env("NATS_CA"));
  withCompileFlags(withDetectorFlags(command, "5s", "100000"))
    .addHelpText(
      "after",
      examples(
        "eqlc rules/ --implicit-join-key-field host.id -o pack.js",
        "eqlc worker pack.js --server nats://localhost:4222 --partitions 8",
      ),
    )
    .action(work);
}
