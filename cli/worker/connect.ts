import { readFileSync } from "node:fs";
import {
  connect,
  credsAuthenticator,
  type NatsConnection,
  nkeyAuthenticator,
  type NodeConnectionOptions,
} from "@nats-io/transport-node";
import { reasonOf } from "../../files/index.ts";
import { Failure, UsageError } from "../failure.ts";

/** Named as the flags of the `nats` tool are. */
export interface ConnectionFlags {
  server: string;
  user?: string;
  password?: string;
  token?: string;
  creds?: string;
  nkey?: string;
  tlscert?: string;
  tlskey?: string;
  tlsca?: string;
}

function urlsOf(list: string): URL[] {
  return list.split(",").map((text) => {
    const written = text.includes("://") ? text.trim() : `nats://${text.trim()}`;
    if (!URL.canParse(written) || !/^(?:nats|tls):/.test(written))
      throw new UsageError("--server takes nats://host:port or tls://host:port");
    return new URL(written);
  });
}

function contentOf(file: string | undefined): Buffer | undefined {
  try {
    return file === undefined ? undefined : readFileSync(file);
  } catch (error) {
    throw new UsageError(`Cannot read ${file}: ${reasonOf(error)}`);
  }
}

function optionsOf(flags: ConnectionFlags, urls: URL[]): NodeConnectionOptions {
  const user = flags.user ?? (decodeURIComponent(urls[0].username) || undefined);
  const pass = flags.password ?? (decodeURIComponent(urls[0].password) || undefined);
  const [creds, nkey, cert, key, ca] = [flags.creds, flags.nkey, flags.tlscert, flags.tlskey, flags.tlsca].map(
    contentOf,
  );
  if (!cert !== !key) throw new UsageError("--tlscert and --tlskey go together");
  const seed = nkey && Buffer.from(/\bS[A-Z2-7]{57}\b/.exec(nkey.toString())?.[0] ?? "");
  const usesTls = cert || ca || urls.some(({ protocol }) => protocol === "tls:");
  return {
    servers: urls.map(({ host }) => host),
    // A user with no password is a token.
    ...(pass === undefined ? { token: flags.token ?? user } : { user, pass }),
    ...(creds ? { authenticator: credsAuthenticator(creds) } : seed && { authenticator: nkeyAuthenticator(seed) }),
    ...(usesTls && { tls: { cert: cert?.toString(), key: key?.toString(), ca: ca?.toString() } }),
    name: "eqlc worker",
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
    pingInterval: 10_000,
    // It would otherwise capture a stack for every match published.
    noAsyncTraces: true,
  };
}

/** Fails if the first connection does. After that it reconnects for as long as it takes. */
export async function connectTo(flags: ConnectionFlags): Promise<NatsConnection> {
  const urls = urlsOf(flags.server);
  return connect(optionsOf(flags, urls)).catch((error) => {
    throw new Failure(`Cannot connect to ${urls.map(({ host }) => host).join(", ")}: ${reasonOf(error)}`);
  });
}
